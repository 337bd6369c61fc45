package detect

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
)

const probing = true

func goroutineID() uint64 { return runtime.LockProbeGoroutine() }

func (s *site) capture(how finding.How) {
	s.goroutine, s.how = goroutineID(), how
	runtime.LockProbeCallers(s.stack[:])
}

// holding asks to hear how the caller might pass on the lock that it has just taken.
func holding() { runtime.LockProbeG().Unheard = runtime.LockProbeSend | runtime.LockProbeTimer }

// A digests is a set that only grows. The guard is held.
type digests [1 << 12]*digest

type digest struct {
	value uint64
	next  *digest
}

func (set *digests) add(value uint64) (isNew bool) {
	head := &set[value%uint64(len(set))]
	for d := *head; d != nil; d = d.next {
		if d.value == value {
			return false
		}
	}
	*head = allocate(digest{value, *head})
	return true
}

var reported digests

// deliver sends those that have not been seen at the same places.
func deliver(found []sighting) {
	for _, s := range found {
		guard.Lock()
		isNew := reported.add(s.digest())
		guard.Unlock()
		if isNew {
			send(s.resolve())
		}
	}
}

// send hands a finding to the command. A program that runs without it prints it.
func send(f finding.Finding) {
	var text layout.Text
	text.Finding(f)
	if !sink.Send(layout.FindingObject, text) {
		show(f)
	} else if f.Kind.IsHang() || f.Kind == finding.Leak {
		atomic.Xadd64(&sink.Board.Urgent, 1)
	}
}

// show prints f, unless it stays within the standard library.
func show(f finding.Finding) {
	modules, own := sink.Modules(), false
	isStandard := func(frame finding.Frame) bool { return frame.SeemsStandard(modules) }
	for i := range f.Steps {
		if s := &f.Steps[i]; s.Lock != 0 {
			s.Stack = s.Stack.Without(finding.Frame.InLock)
			own = own || len(s.Stack.Frames) > 0 && !isStandard(s.Stack.Frames[0])
		}
	}
	if own || f.LeavesLibrary(Strict, isStandard) {
		sink.Print(f.Text(nil) + "\nTo have the locks named, run this program under \"schedsync check --\".\n\n")
	}
}
