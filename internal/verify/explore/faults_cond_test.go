package explore

func init() {
	const waiters = "internal/cond/waiters.go"
	addFaults([]fault{{
		name:     "CondUnlocksBeforeQueueing",
		file:     waiters,
		old:      "ws.guard.Lock()\n\tw :=",
		new:      "if FAULT { l.Unlock(); l.Lock() }; ws.guard.Lock(); w :=",
		caughtBy: "TestCond$",
	}, {
		name:     "CondTrustsItsClaims",
		file:     "internal/cond/cond.go",
		old:      "if n > 0 || s&unsure != 0 {",
		new:      "if n > 0 || !FAULT && s&unsure != 0 {",
		caughtBy: "TestCondDroppedNotification",
	}, {
		name:     "CondSureAfterAnySignal",
		file:     waiters,
		old:      "if all || s&unsure == 0 {",
		new:      "if all || FAULT || s&unsure == 0 {",
		caughtBy: "TestCondDroppedNotification",
	}, {
		name:     "CondListPassesQueue",
		file:     waiters,
		old:      "if s&(entering|useQueue) != 0 {",
		new:      "if s&entering != 0 || !FAULT && s&useQueue != 0 {",
		caughtBy: "TestCond$/order",
	}, {
		name:     "CondCountsAfterUnlocking",
		file:     waiters,
		old:      "ws.locker.Set(nil)",
		new:      "ws.locker.Set(nil); if FAULT { l.Unlock(); l.Lock() }",
		caughtBy: "TestCondListBeforeQueue",
	}, {
		name:     "CondWokenPlaceStaysUnclaimed",
		file:     waiters,
		old:      "s>>claimShift < place;",
		new:      "!FAULT && s>>claimShift < place;",
		caughtBy: "TestCond$/broadcastRaces",
	}, {
		name:     "CondTakesRLockerForExclusive",
		file:     "cond.go",
		old:      "place = ws.Enter(c.L, usual || isRW)",
		new:      "place = ws.Enter(c.L, usual || isRW || FAULT && c.L != nil)",
		caughtBy: "TestCond$/readLocker",
	}, {
		name:     "CondOwnClaimHidesQueue",
		file:     waiters,
		old:      "ws.state.CompareAndSwap(s, place<<claimShift|s&(entering|useQueue))",
		new:      "kept := s&(entering|useQueue); if FAULT { kept &^= useQueue }; ws.state.CompareAndSwap(s, place<<claimShift|kept)",
		caughtBy: "TestCondUnclaimedPlace",
	}})
}
