package explore

func init() {
	addFaults([]fault{{
		name:     "GuardedQuitterKeepsItsWakeUp",
		file:     "internal/guarded/guarded.go",
		old:      "if t.run != nil {",
		new:      "if t.run != nil && !FAULT {",
		caughtBy: "TestGuarded/cancel",
	}, {
		name:     "GuardedDisappointedWaiterDoesNotScan",
		file:     "internal/guarded/guarded.go",
		old:      "g.resignAndUnlock(nil)",
		new:      "if FAULT { g.lock.unlock() } else { g.resignAndUnlock(nil) }",
		caughtBy: "TestGuarded/wokenInVain",
	}, {
		name:     "GuardedPanicEndsTheScanForAll",
		file:     "internal/guarded/waiters.go",
		old:      "l.passOn(r)()",
		new:      "if FAULT { r.repanic.Get()() }; l.passOn(r)()",
		caughtBy: "TestGuarded/panic",
	}, {
		name:     "GuardedReleasedWriteGoesUnchecked",
		file:     "internal/guarded/guarded.go",
		old:      "g.waiters.again.Set(true)",
		new:      "if !FAULT { g.waiters.again.Set(true) }",
		caughtBy: "TestGuarded/nextPass",
	}, {
		name:     "GuardedLeftWriteGoesUnchecked",
		file:     "internal/guarded/guarded.go",
		old:      "case toLeave:\n\t\tg.waiters.restart.Set(true)",
		new:      "case toLeave: if !FAULT { g.waiters.restart.Set(true) }",
		caughtBy: "TestGuarded/manyDesignated",
	}, {
		name:     "GuardedCursorStaysOnEndedRun",
		file:     "internal/guarded/waiters.go",
		old:      "if l.cursor.Get() == r {",
		new:      "if l.cursor.Get() == r && !FAULT {",
		caughtBy: "TestGuarded",
	}, {
		name:     "GuardedWriterMissesTheFirstRead",
		file:     "internal/guarded/lock.go",
		old:      "if l.shared.Load() == 0 {\n\t\treturn true",
		new:      "if FAULT || l.shared.Load() == 0 { return true",
		caughtBy: "TestGuarded/firstRead",
	}})
}
