package explore

func init() {
	addFaults([]fault{{
		name:     "SemaphoreNewcomerPassesTheLine",
		file:     "semaphore/semaphore.go",
		old:      "o.requesting(n)",
		new:      "if c := s.counter(); FAULT { if state := c.state.Load(); c.fits(state&heldMask, n) && c.state.CompareAndSwap(state, state+uint64(n)) { return nil } }; o.requesting(n)",
		caughtBy: "TestSemaphoreWeights/noPassing",
	}, {
		name:     "SemaphoreLeavesOldCounterOpen",
		file:     "semaphore/counter.go",
		old:      "c.state.CompareAndSwap(state, state|closed)",
		new:      "FAULT || c.state.CompareAndSwap(state, state|closed)",
		caughtBy: "TestSemaphoreWeights",
	}, {
		name:     "SemaphoreTakesResizeForWaiters",
		file:     "semaphore/counter.go",
		old:      "c.replaced.Store(1)",
		new:      "if !FAULT { c.replaced.Store(1) }",
		caughtBy: "TestSemaphoreWeights/tryWhileResizing",
	}, {
		name:     "SemaphoreJoinsWithoutRecheck",
		file:     "semaphore/slow.go",
		old:      "c.state.CompareAndSwap(state, state|closed) {",
		new:      "c.state.CompareAndSwap(state, state|closed) || FAULT && c.state.Add(closed) != 0 {",
		caughtBy: "TestSemaphoreAsLock/plain",
	}, {
		name:     "SemaphoreQueuesOversizeRequest",
		file:     "semaphore/slow.go",
		old:      "if n > c.size.Get() {",
		new:      "if !FAULT && n > c.size.Get() {",
		caughtBy: "TestSemaphoreWeights/stepAside",
	}, {
		name:     "SemaphoreQuitterStrandsFollowers",
		file:     "semaphore/slow.go",
		old:      "return q.admit(c, int64(",
		new:      "if FAULT { return followers }; return q.admit(c, int64(",
		caughtBy: "TestSemaphoreWeights/cancelFirst",
	}, {
		name:     "SemaphoreQuitterWritesOpenCounter",
		file:     "semaphore/slow.go",
		old:      "if from != &q.line {",
		new:      "if from != &q.line { if FAULT { c.state.Store(c.state.Load()) }",
		caughtBy: "TestSemaphoreWeights/cancelAside",
	}, {
		name:     "SemaphoreWritesAfterAdmitting",
		file:     "semaphore/slow.go",
		old:      "admitted.Wake()\n}\n\n// release",
		new:      "admitted.Wake(); if FAULT { s.current.Store(c) }\n}\n\n// release",
		caughtBy: "TestSemaphoreReuse",
	}, {
		name:     "SemaphoreAdmitsOnlyOne",
		file:     "semaphore/queue.go",
		old:      "admitted.Add(q.line.Pick(w))",
		new:      "admitted.Add(q.line.Pick(w)); if FAULT { w = q.line.Front(); break }",
		caughtBy: "TestSemaphoreWeights/admitSeveral",
	}, {
		name:     "SemaphoreShrinkKeepsOversizeInLine",
		file:     "semaphore/queue.go",
		old:      "q.heaviest.Get() <= size {",
		new:      "(FAULT || q.heaviest.Get() <= size) {",
		caughtBy: "TestSemaphoreWeights/shrinkPastWaiter",
	}, {
		name:     "SemaphoreReturnsToTheBack",
		file:     "semaphore/queue.go",
		old:      "aside.Position.Get() < w.Position.Get()",
		new:      "!FAULT && aside.Position.Get() < w.Position.Get()",
		caughtBy: "TestSemaphoreWeights/placeInLine",
	}, {
		name:     "SemaphoreLooksAtContextOnce",
		file:     "semaphore/semaphore.go",
		old:      "out.\n\tif err := ctx.Err(); err != nil {",
		new:      "out.\n\tif err := ctx.Err(); !FAULT && err != nil {",
		caughtBy: "TestSemaphoreWeights/cancelThenRelease",
	}})
}
