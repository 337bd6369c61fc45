package main

// A rarePath is a place in the library that few operations reach.
type rarePath struct {
	what string
	dir  string // of the package, in the module
	text string // occurs once there: in a function's heading, or in a statement
}

var rarePaths = []rarePath{
	{"a membarrier", "internal/fence", "func charge("},
	{"sleep on a futex", "internal/prim", ") acquireFutex("},
	{"a waiter withdraws from a queue", "internal/wait", ") withdraw("},
	{"Mutex: sleep", "internal/mutex", "m.sema.Acquire("},
	{"Mutex: sleep with a limit", "internal/mutex", ") sleepQueued("},
	{"Mutex: a request is met", "internal/mutex", "m.held.CompareAndSwap(requested, reserved)"},
	{"Mutex: an overdue sleeper asks for a hand-off", "internal/mutex", ") askForHandOff("},
	{"Mutex: a sleeper's limit is near", "internal/mutex", "m.clear(hurried)"},
	{"Mutex: a sleeper accepts a grant", "internal/mutex", "m.held.Store(w.holding("},
	{"Mutex: a sleeper gives up", "internal/mutex", ") lastTry("},
	{"RWMutex: per-P counts start", "internal/rwmutex", ") startPerP("},
	{"RWMutex: per-P counts stop", "internal/rwmutex", ") stopPerP("},
	{"RWMutex: a reader leaves per-P counts to a writer", "internal/rwmutex", ") leftLease("},
	{"RWMutex: a reader sleeps with a limit", "internal/rwmutex", ") awaitPermit("},
	{"RWMutex: a busy reader yields", "internal/rwmutex", ") giveWay("},
	{"RWMutex: a reader gives up", "internal/rwmutex", ") withdraw("},
	{"RWMutex: a writer waits for readers", "internal/rwmutex", ") awaitReaders("},
	{"RWMutex: an upgrade gives up", "internal/rwmutex", "rw.admit(0)"},
	{"Guarded: a woken waiter gives up", "internal/guarded", ") passOn("},
	{"per-P counts: a slot stops fencing", "internal/percpu", "s.light.Store(1)"},
	{"per-P counts: a writer forces the fence", "internal/percpu", "c.eager.Store(0)"},
	{"per-P counts: a lease is revoked", "internal/percpu", "left--"},
	{"queue locks: a waiter is skipped", "internal/qlock", "(p *PassiveSet) Add("},
	{"queue locks: PassiveSet.Grant to a skipped waiter", "internal/qlock", "(p *PassiveSet) Grant("},
	{"queue locks: a skipped waiter queues again", "internal/qlock", "return Again"},
	{"ticket: a sleeper's ticket is rescinded", "ticket", "m.passive.Add("},
	{"ticket: a waiter draws a second ticket", "ticket", "m.drawRegistered(true)"},
	{"rw: requestAdmission", "rw", ") requestAdmission("},
	{"rcu: a writer sleeps until a reader leaves", "rcu", ") awaitLeaver("},
	{"rcu: passLead to another writer", "rcu", ") passLead("},
	{"rcu: Defer waits for its backlog", "rcu", "prim.After(stallTime)"},
	{"parallel: a worker reports", "parallel", ") report("},
	{"parallel: a leader sleeps", "parallel", "func lendProcessor("},
	{"parallel: a shared loop stops", "parallel", ") dropUnclaimed("},
	{"barrier: a party gives up", "barrier", ") giveUp("},
	{"barrier: a Tree regroups", "barrier", "s.partition.Store(p)"},
}
