package explore

func init() {
	const waiter = "internal/wait/waiter.go"
	addFaults([]fault{{
		name:     "ParkerLosesEarlyUnpark",
		file:     "internal/wait/parker.go",
		old:      "p.sema.Prepare(kind)",
		new:      "p.sema.Prepare(kind); if FAULT { p.state.Store(idle) }",
		caughtBy: "TestParker",
	}, {
		name:     "ParkerLeavesRelease",
		file:     "internal/wait/parker.go",
		old:      "for !p.sema.Acquire(kind, nil) {",
		new:      "for !FAULT && !p.sema.Acquire(kind, nil) {",
		caughtBy: "TestParker",
	}, {
		name:     "ParkerGivesUpBlindly",
		file:     "internal/wait/parker.go",
		old:      "if p.state.CompareAndSwap(uint32(kind), idle) {",
		new:      "if FAULT { p.state.Store(idle); return }; if p.state.CompareAndSwap(uint32(kind), idle) {",
		caughtBy: "TestParker",
	}, {
		name:     "WaiterRecycledWithWakeUp",
		file:     waiter,
		old:      "w.parker.Park(Mode{})",
		new:      "if !FAULT { w.parker.Park(Mode{}) }",
		caughtBy: "TestCond",
	}, {
		name:     "QuitterStaysListed",
		file:     waiter,
		old:      "from.Pick(w)",
		new:      "if !FAULT { from.Pick(w) }",
		caughtBy: "TestParkMutex",
	}, {
		name:     "QuitterWakesNoFollowers",
		file:     waiter,
		old:      "followers.Wake()",
		new:      "if !FAULT { followers.Wake() }",
		caughtBy: "TestSemaphoreWeights/cancelFirst",
	}, {
		name:     "PickedWaiterGivesUp",
		file:     waiter,
		old:      "return false\n",
		new:      "return FAULT\n",
		caughtBy: "TestCond$",
	}, {
		name:     "SleeperMissesEarlyAlarm",
		file:     "internal/wait/profiled.go",
		old:      "if mode.Limit.Expired() { // the",
		new:      "if mode.Limit.Expired() && !FAULT { // the",
		caughtBy: "TestMutex/alarms",
	}, {
		name:     "AlarmRingsBlindly",
		file:     "internal/wait/profiled.go",
		old:      "Ring() {\n\tif p.state.CompareAndSwap(uint32(profiledKind()), idle) {",
		new:      "Ring() { if p.state.CompareAndSwap(uint32(profiledKind()), idle) || FAULT && p.state.Swap(idle) != idle {",
		caughtBy: "TestMutex/alarms",
	}, {
		name:     "QueueDropsSubtree",
		file:     "internal/wait/queue.go",
		old:      "leaf.kids[i].Set(q.kids[i].Get())",
		new:      "if !FAULT { leaf.kids[i].Set(q.kids[i].Get()) }",
		caughtBy: "TestMutex/sharedBucket",
	}})
}
