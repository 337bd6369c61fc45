package explore

func init() {
	const state, lock, unlock = "internal/mutex/mutex.go", "internal/mutex/lock.go", "internal/mutex/unlock.go"
	addFaults([]fault{{
		name:     "MutexSleeperSkipsRecheck",
		file:     lock,
		old:      "\tm.wake()\n",
		new:      "\tif !FAULT { m.wake() }\n",
		caughtBy: "TestMutex/plain",
	}, {
		name:     "MutexOmitsMembarrier",
		file:     lock,
		old:      "fence.Others()",
		new:      "if !FAULT { fence.Others() }",
		caughtBy: "TestMutex/lastUnlock",
	}, {
		name:     "MutexOmitsOwnFence",
		file:     unlock,
		old:      "prim.Fence()",
		new:      "if !FAULT { prim.Fence() }",
		caughtBy: "TestMutex/lastUnlock",
	}, {
		name:     "MutexUnlockSkipsSecondLook",
		file:     state,
		old:      "(prim.FenceMode.Load()|m.state.Load())&attention != 0 {",
		new:      "!FAULT && (prim.FenceMode.Load()|m.state.Load())&attention != 0 {",
		caughtBy: "TestMutex/plain",
	}, {
		name:     "MutexUnlockWritesAfterReleasing",
		file:     unlock,
		old:      "func (m *Mutex) wake() (woke bool) {",
		new:      "func (m *Mutex) wake() (woke bool) { if FAULT { m.state.Store(m.state.Load()) }",
		caughtBy: "TestMutex/plain/reuse",
	}, {
		name:     "MutexQuitterKeepsWakeUp",
		file:     lock,
		old:      "w.recheck(s, s&^w.role)\n",
		new:      "if !FAULT { w.recheck(s, s&^w.role) }\n",
		caughtBy: "TestRWMutex/central$", // a Mutex's own last try would hide it
	}, {
		name:     "MutexQuitterDropsGrant",
		file:     lock,
		old:      "if w.isGranted(s) {\n\t\t\treturn w.try()",
		new:      "if w.isGranted(s) {\n\t\t\treturn w.try() && !FAULT",
		caughtBy: "TestMutex/grantRacesGivingUp",
	}, {
		name:     "MutexGrantOutlivesWaker",
		file:     lock,
		old:      "m.held.Store(w.holding(m.clear(woken | granted)))",
		new:      "if FAULT { m.clear(woken); return true }; m.held.Store(w.holding(m.clear(woken | granted)))",
		caughtBy: "TestMutex/overdue",
	}, {
		name:     "MutexWokenLosesItsPlace",
		file:     lock,
		old:      "m.sema.Acquire(w.role == woken)",
		new:      "m.sema.Acquire(w.role == woken && !FAULT)",
		caughtBy: "TestMutex/sleepersKeepOrder",
	}, {
		name:     "MutexWokenLosesItsPlaceInQueue",
		file:     lock,
		old:      "place = q.JoinBefore(q.Front())",
		new:      "if FAULT { place = q.Join() } else { place = q.JoinBefore(q.Front()) }",
		caughtBy: "TestMutex/sleepersKeepOrder",
	}, {
		name:     "MutexQueuePassesWokenSleeper",
		file:     lock,
		old:      "q.Position.Set(q.Position.Get() - 1)",
		new:      "if !FAULT { q.Position.Set(q.Position.Get() - 1) }",
		caughtBy: "TestMutex/sleepersKeepOrder",
	}, {
		name:     "MutexIgnoresOverdue",
		file:     lock,
		old:      "if w.late {",
		new:      "if w.late && !FAULT {",
		caughtBy: "TestMutex/overdueIsServed",
	}, {
		name:     "MutexIgnoresNearLimit",
		file:     lock,
		old:      "w.m, hurryFor(limit)",
		new:      "w.m, hurryFor(limit); if FAULT { hurry = 0 }",
		caughtBy: "TestMutex/hurriedIsServed",
	}, {
		name:     "MutexRequesterLeavesItsRequest",
		file:     lock,
		old:      "case held == requested && asked:",
		new:      "case held == requested && asked && !FAULT:",
		caughtBy: "TestMutex/plain",
	}, {
		name:     "MutexSpinnerKeepsItsRole",
		file:     lock,
		old:      "if w.role != 0 {\n\t\tw.m.clear",
		new:      "if w.role != 0 && !(FAULT && w.role == spinning) {\n\t\tw.m.clear",
		caughtBy: "TestMutex/plain",
	}, {
		name:     "MutexTryTrustsAStaleLook",
		file:     state,
		old:      "return (fence.Needed() ||",
		new:      "return (!FAULT && fence.Needed() ||",
		caughtBy: "TestMutex/plain/stranded$",
	}, {
		name:     "MutexTryOmitsMembarrier",
		file:     state,
		old:      "\tfence.Others()\n",
		new:      "\tif !FAULT { fence.Others() }\n",
		caughtBy: "TestMutex/plain/strandedByTimeout",
	}, {
		name:     "FenceSettlesBeforeItsMembarrier",
		file:     "internal/fence/fence.go",
		old:      "next := uint32(Symmetric)",
		new:      "next := uint32(Symmetric); if FAULT && ending { prim.FenceMode.Store(next); return }",
		caughtBy: "TestMutex/lastUnlock",
	}, {
		name:     "FenceIgnoresRefusal",
		file:     "internal/fence/fence.go",
		old:      "prim.StopTheWorld()",
		new:      "if !FAULT { prim.StopTheWorld() }",
		caughtBy: "TestMutex/lastUnlock",
	}})
}
