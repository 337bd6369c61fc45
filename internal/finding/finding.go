// Package finding is the one model of a possible deadlock, and its one wording. The debug
// build, the probe and the schedsync command all use it.
//
// It is also compiled into the standard library, below package sync, so it imports only runtime.
package finding

// A Kind is a sort of finding.
type Kind uint8

// The kinds, and the steps that each has.
const (
	Cycle  Kind = iota + 1 // Took and Asked, for each pair of locks
	Reread                 // Took and Asked

	// These are hangs. Each has, for every lock of a chain, its waiters and then its holders.
	LongWait // a wait is past the limit
	Stall    // the same, where the chain ends at the readers of an RCU domain
	Stuck    // a goroutine that holds or wants a lock can never go on

	// These need -strict.
	Leak      // Blocked and Started
	Abandoned // Holds
	GroupWait // Took, AwaitsGroup, and Member

	// Kinds is one more than the last kind.
	Kinds
)

var kinds = [Kinds]struct{ name, headline string }{
	Cycle:     {"cycle", "locks are taken in a cyclic order"},
	Reread:    {"recursive-read", "a lock is read-locked twice, which hangs if a writer comes between"},
	LongWait:  {"long-wait", "a wait for a lock is past the limit"},
	Stall:     {"stalled-grace-period", "an RCU grace period is past the limit"},
	Stuck:     {"stuck", "a goroutine that holds or wants a lock can never go on"},
	Leak:      {"stuck-goroutine", "a goroutine can never go on"},
	Abandoned: {"held-at-exit", "a lock is still held at exit, by a goroutine that has ended"},
	GroupWait: {"wait-group", "a WaitGroup is waited for under a lock that its goroutines take"},
}

// String returns the kind as the ignore file and JSON spell it.
func (k Kind) String() string { return kinds[k].name }

// Headline says what is wrong.
func (k Kind) Headline() string { return kinds[k].headline }

// IsHang reports whether k says that goroutines are held up at a lock, or with one.
func (k Kind) IsHang() bool { return k == LongWait || k == Stall || k == Stuck }

// A Finding is one possible deadlock among particular locks and goroutines.
type Finding struct {
	Kind  Kind
	Steps []Step
	// ByType says that a Cycle is among types of lock, and was not seen among their values.
	ByType bool
}

// A Role is the part that a goroutine has in a finding.
type Role uint8

// The roles.
const (
	Took Role = iota + 1
	Asked
	Waits
	GaveUp // the latest of the callers who did
	Holds
	HoldsPermits
	Unheld // no goroutine: the lock's waiters have no holder
	AwaitsReaders
	Reads // in an RCU section
	Blocked
	Started
	AwaitsGroup
	Member // a goroutine of that group took the lock

	// Roles is one more than the last role.
	Roles
)

// IsWait reports whether r wants its lock.
func (r Role) IsWait() bool { return r == Waits || r == GaveUp || r == AwaitsReaders }

// IsHold reports whether r has its lock now.
func (r Role) IsHold() bool { return r == Holds || r == HoldsPermits || r == Reads }

// A Step is what one goroutine did at one place.
type Step struct {
	Role      Role
	Goroutine uint64
	Others    int // further goroutines that did the same there
	Stack     Stack

	Lock   uint64 // a number within the process, or 0 if the step has no lock
	Name   string // the lock's, once the command has found it
	Shared bool
	Cause  bool // the chain of a hang ends at this lock

	// Now is known for a holder in a hang, except in the debug build. Blocked has its State.
	Now Whereabouts
}

// Whereabouts say what has become of a goroutine.
type Whereabouts struct {
	Ended   bool
	State   string // as a goroutine dump gives it
	ForGood bool   // it can never go on
	Stack   Stack
}
