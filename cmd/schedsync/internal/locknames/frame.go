package locknames

import (
	"net/url"
	"path"
	"strings"
)

const library = "github.com/schedsync-go/schedsync"

// Trim drops the leading frames of stack that are inside the lock itself.
// The first frame that is left, if any, has the call that acquires it.
func Trim(stack []Frame) []Frame {
	for len(stack) > 0 && insideLock(stack[0]) {
		stack = stack[1:]
	}
	return stack
}

func insideLock(f Frame) bool {
	return inOnceFunc(f) || f.InLock() && !inPool(f)
}

func inPool(f Frame) bool { return strings.HasPrefix(f.Function, "sync.(*Pool).") }

// inOnceFunc reports whether f runs a result of sync.OnceFunc or its like.
// It goes by the file: once inlined, the closure is named after the caller.
func inOnceFunc(f Frame) bool {
	return strings.HasSuffix(f.File, "sync/oncefunc.go") && strings.Contains(f.Function, ".Once")
}

// packagePath returns the import path of f's function, or "main".
func packagePath(f Frame) string {
	pkg := f.Package()
	if plain, err := url.PathUnescape(pkg); err == nil {
		return plain
	}
	return pkg
}

// functionName returns f's function without package or punctuation: Type.Method.
func functionName(f Frame) string {
	name := strings.TrimPrefix(f.Function, f.Package()+".")
	if open, end := strings.IndexByte(name, '['), strings.LastIndexByte(name, ']'); 0 <= open && open < end {
		name = name[:open] + name[end+1:]
	}
	return punctuation.Replace(strings.TrimSuffix(name, "-fm"))
}

var punctuation = strings.NewReplacer("(", "", "*", "", ")", "")

// methodName returns the last part of the function's name.
func methodName(f Frame) string {
	name := functionName(f)
	return name[strings.LastIndexByte(name, '.')+1:]
}

// inLiteral reports whether f's function is named like a function literal.
func inLiteral(f Frame) bool {
	name, _, _ := strings.Cut(methodName(f), "-range")
	name = strings.TrimRight(name, "0123456789")
	return name == "func" || name == ""
}

// inRangeBody reports whether f runs the body of a loop over a function.
func inRangeBody(f Frame) bool { return strings.Contains(methodName(f), "-range") }

// inStatementWrapper reports whether the compiler made f's function for a go or
// defer statement. Such a frame has the statement's line.
func inStatementWrapper(f Frame) bool {
	name := strings.TrimRight(methodName(f), "0123456789")
	return name == "gowrap" || name == "deferwrap"
}

// baseName returns the last element of a path from any operating system.
func baseName(file string) string { return path.Base(slashed(file)) }

func slashed(file string) string { return strings.ReplaceAll(file, `\`, "/") }

// calleeOf returns the frame that the source at stack[depth] calls, looking
// past the runtime, which runs deferred calls. It is zero if there is none.
func calleeOf(stack []Frame, depth int) Frame {
	for depth--; depth >= 0; depth-- {
		if packagePath(stack[depth]) != "runtime" {
			return stack[depth]
		}
	}
	return Frame{}
}
