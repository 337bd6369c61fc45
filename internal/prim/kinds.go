package prim

// The bits of FenceMode.
const (
	// SelfFence tells a goroutine to follow its plain store with a fence.
	SelfFence = 1
	// Drained says that no store from before SelfFence can still be in flight.
	Drained = 2
)

// A SleepKind is a way to sleep on a Sema.
type SleepKind uint32

// The kinds of sleep. Only OnChannel and OnFutex honour a Limit.
const (
	// OnMutex sleeps as sync.Mutex does: it feeds the mutex profile, and holds
	// up a synctest bubble's clock.
	OnMutex SleepKind = iota + 1
	// OnSemaphore is OnMutex without its spinning, where the build has Semaphores.
	OnSemaphore
	// OnCond sleeps as sync.Cond does, and lets a bubble's clock advance.
	OnCond
	// OnChannel sleeps in a select, and lets a bubble's clock advance.
	OnChannel
	// OnFutex puts the thread to sleep in the kernel.
	OnFutex
)
