package explore

func init() {
	addFaults([]fault{{
		name:     "ParkMutexOwnedByWhoeverWakes",
		file:     "internal/parkmutex/parkmutex.go",
		old:      "!= wait.GaveUp",
		new:      "!= wait.GaveUp || FAULT",
		caughtBy: "TestParkMutex",
	}, {
		name:     "ParkMutexFreeDuringHandOver",
		file:     "internal/parkmutex/parkmutex.go",
		old:      "m.locked.Set(next != nil)",
		new:      "m.locked.Set(!FAULT && next != nil)",
		caughtBy: "TestParkMutex",
	}, {
		name:     "ParkMutexWritesAfterHandOver",
		file:     "internal/parkmutex/parkmutex.go",
		old:      "qlock.YieldIf(next.Wake())",
		new:      "qlock.YieldIf(next.Wake()); if FAULT { m.guard.Lock(); m.guard.Unlock() }",
		caughtBy: "TestParkMutex/Goroutine/reuse",
	}})
}
