package finding

// How describes a request. The library passes these values to the probe of any version of the
// command, so they must stay.
type How uint8

// The bits of How. With none, the caller wants a lock that has no readers, and will wait for ever.
const (
	Shared      How = 1 << iota
	Contested       // a reader that may have to wait for other readers, though none writes
	Writer          // the lock has readers too
	Cancellable     // a context may end the wait
	Bounded         // the wait ends by itself, so it cannot hang
)
