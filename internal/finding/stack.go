package finding

import "runtime"

// A Frame is one call.
type Frame struct {
	Function, File string
	Line           int
	PC             uint64
}

// A Stack has its innermost frame first.
type Stack struct {
	Frames []Frame
	Cut    bool // its outer calls may be missing
}

// StackOf returns the stack of return addresses that are padded with zeros, less the probe's
// own frames. Without padding it may have been cut.
func StackOf(pcs []uintptr) (s Stack) {
	var own []uintptr // as the race detector would see a copy
	for _, pc := range pcs {
		if pc != 0 {
			own = append(own, pc)
		}
	}
	s.Cut = len(own) == len(pcs)
	// The runtime shows the callers of inlined code only if another address follows.
	frames := runtime.CallersFrames(append(own, 0))
	for more := true; more; {
		var f runtime.Frame
		switch f, more = frames.Next(); {
		case f.Function == "runtime.goexit":
			s.Cut = false
		case f.Function != "" && lastIndex(f.File, "/lockprobe_") < 0:
			s.Frames = append(s.Frames, Frame{f.Function, f.File, f.Line, uint64(f.PC)})
		}
	}
	return s
}

// Without returns s less the innermost frames that match.
func (s Stack) Without(matches func(Frame) bool) Stack {
	for len(s.Frames) > 0 && matches(s.Frames[0]) {
		s.Frames = s.Frames[1:]
	}
	return s
}

// Package returns the import path of f's function, as the linker spells it, or "main".
func (f Frame) Package() string {
	end, last := 0, 0
	for ; end < len(f.Function) && f.Function[end] != '[' && f.Function[end] != '('; end++ { // type arguments may contain paths
		if f.Function[end] == '/' {
			last = end
		}
	}
	for i := last; i < end; i++ {
		if f.Function[i] == '.' {
			return f.Function[:i]
		}
	}
	return ""
}

func hasPrefix(s, prefix string) bool { return len(s) >= len(prefix) && s[:len(prefix)] == prefix }
func hasSuffix(s, suffix string) bool {
	return len(s) >= len(suffix) && s[len(s)-len(suffix):] == suffix
}

func lastIndex(s, part string) int {
	i := len(s) - len(part)
	for i >= 0 && s[i:][:len(part)] != part {
		i--
	}
	return max(i, -1)
}
