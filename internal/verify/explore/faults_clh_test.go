package explore

func init() {
	addFaults([]fault{{
		name:     "CLHLosesEarlyRelease",
		file:     "clh/mutex.go",
		old:      "n.owner.Await(",
		new:      "if FAULT { ahead.released.Take() }; n.owner.Await(",
		caughtBy: "TestCLHMutex",
	}, {
		name:     "CLHRecyclesReleasedNode",
		file:     "clh/mutex.go",
		old:      "nodes.Put(head)",
		new:      "if FAULT { head.released.Unpark() }; nodes.Put(head)",
		caughtBy: "TestCLHMutex",
	}, {
		name:     "CLHTryLockTrustsItsLook",
		file:     "clh/mutex.go",
		old:      "if !m.tail.CompareAndSwap(nil, n) {",
		new:      "if FAULT { m.tail.Store(n) } else if !m.tail.CompareAndSwap(nil, n) {",
		caughtBy: "TestCLHMutex",
	}, {
		name:     "CLHTimeoutReleaseSetsPrev",
		file:     "clh/timeout.go",
		old:      "qlock.YieldIf(head.end(available))",
		new:      "if FAULT { head.prev.Set(available); return }; qlock.YieldIf(head.end(available))",
		caughtBy: "TestCLHTimeout",
	}, {
		name:     "CLHTimeoutPassesOneAbandonedNode",
		file:     "clh/timeout.go",
		old:      "ahead = ahead.prev.Get()",
		new:      "ahead = ahead.prev.Get(); if FAULT && !patient && ahead.next.Load() == leaving { n.prev.Set(ahead); n.end(leaving); return false }",
		caughtBy: "TestCLHTimeout/abandonedChain",
	}, {
		name:     "CLHTimeoutTryFailsFromTheQueue",
		file:     "clh/timeout.go",
		old:      "if m.acquire(false, nil) {\n\t\t\treturn true",
		new:      "if ok := m.acquire(false, nil); ok || FAULT { return ok",
		caughtBy: "TestCLHTimeout/strandedByPasser",
	}, {
		name:     "CLHTimeoutQuitterOmitsLastTry",
		file:     "clh/timeout.go",
		old:      "|| m.try()",
		new:      "|| !FAULT && m.try()",
		caughtBy: "TestCLHTimeout//strandedByTimeout",
	}, {
		name:     "CLHTimeoutLeavesSleeperAsleep",
		file:     "clh/timeout.go",
		old:      "return successor.told.Unpark()",
		new:      "return !(FAULT && mark == leaving) && successor.told.Unpark()",
		caughtBy: "TestCLHTimeout/Leaves",
	}, {
		name:     "CLHTimeoutRecyclesAbandonedNode",
		file:     "clh/timeout.go",
		old:      "n.end(leaving)",
		new:      "n.end(leaving); if FAULT { n.next.Store(nil); timedNodes.Put(n) }",
		caughtBy: "TestCLHTimeout",
	}})
}
