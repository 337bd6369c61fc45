package explore

func init() {
	const read, sleep, write = "internal/rwmutex/read.go", "internal/rwmutex/sleep.go", "internal/rwmutex/write.go"
	addFaults([]fault{{
		name:     "RWMutexReaderSkipsRecheck",
		file:     read,
		old:      "return rw.state.Load()&(writer|trying|perP) == perP && l.Live()",
		new:      "return (FAULT || rw.state.Load()&(writer|trying|perP) == perP) && l.Live()",
		caughtBy: "TestRWMutex/perP$",
	}, {
		name:     "RWMutexReaderStaysUnderAWriter",
		file:     read,
		old:      "case id == 0 && s&writer == 0:",
		new:      "case id == 0 && (s&writer == 0 || FAULT && s&writing == 0):",
		caughtBy: "TestRWMutex/central$/phases",
	}, {
		name:     "RWMutexReaderBacksOutInSilence",
		file:     read,
		old:      "rw.left(rw.state.Add(central))",
		new:      "if s := rw.state.Add(central); !FAULT { rw.left(s) }",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexDebtIsLeftUnpaid",
		file:     read,
		old:      "if s&(overdrawn|moving) != 0 {",
		new:      "if !FAULT && s&(overdrawn|moving) != 0 {",
		caughtBy: "TestRWMutexOverdraft",
	}, {
		name:     "RWMutexQuickUnlockMissesAWriter",
		file:     write,
		old:      "rw.writers.EndPlainUnlock()",
		new:      "if !FAULT { rw.writers.EndPlainUnlock() }",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexPlainSleeperIsOpenToTheft",
		file:     sleep,
		old:      "if reserve {",
		new:      "if !FAULT && reserve {",
		caughtBy: "TestRWMutexReserves/plainBesideQueued",
	}, {
		name:     "RWMutexReaderIsRobbedTwice",
		file:     sleep,
		old:      "if w.Weight.Get() > 0 &&",
		new:      "if !FAULT && w.Weight.Get() > 0 &&",
		caughtBy: "TestRWMutexReserves/robbed",
	}, {
		name:     "RWMutexWriterOmitsFence",
		file:     write,
		old:      "l.Fence(wait.SharedSpin)",
		new:      "if !FAULT { l.Fence(wait.SharedSpin) }",
		caughtBy: "TestRWMutex/light-",
	}, {
		name:     "RWMutexTryTrustsAStaleCount",
		file:     write,
		old:      "fence.Others()",
		new:      "if !FAULT { fence.Others() }",
		caughtBy: "TestRWMutex/light-strandedByReader",
	}, {
		name:     "RWMutexQueuedReadersSleepOn",
		file:     sleep,
		old:      "if rw.state.Load()&readersQueued == 0 {",
		new:      "if FAULT || rw.state.Load()&readersQueued == 0 {",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexQueuedReaderMissesPermit",
		file:     sleep,
		old:      "if rw.readerSema.TryAcquire() {",
		new:      "if !FAULT && rw.readerSema.TryAcquire() {",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexQuitterDropsPermit",
		file:     sleep,
		old:      "return rw.withdraw()",
		new:      "return rw.withdraw() && !FAULT",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexTryLockCloses",
		file:     write,
		old:      "if rw.occupy() {\n\t\t\t\t",
		new:      "if FAULT { rw.state.Add(writer); rw.state.Add(^uint64(0)) }; if rw.occupy() {",
		caughtBy: "TestRWMutex/perP-",
	}, {
		name:     "RWMutexTryFailsWhileItHoldsWriters",
		file:     write,
		old:      "\t\trw.freeWriters()",
		new:      "rw.freeWriters(); if FAULT { return false }",
		caughtBy: "TestRWMutex/strandedByPassing",
	}, {
		name:     "RWMutexQuittingWriterOmitsLastTry",
		file:     write,
		old:      "return rw.tryLock()",
		new:      "return !FAULT && rw.tryLock()",
		caughtBy: "TestRWMutex/-strandedTimedWriter",
	}, {
		name:     "RWMutexTimedReaderCountsBeforeLooking",
		file:     read,
		old:      "if limit != nil &&",
		new:      "if !FAULT && limit != nil &&",
		caughtBy: "TestRWMutexRetreats/timedReader",
	}, {
		name:     "RWMutexFreesWritersLast",
		file:     write,
		old:      "ending := rw.writers.BeginUnlock()\n\trw.admit(keep)",
		new:      "if FAULT { rw.admit(keep); rw.writers.UnlockFair(); return }; ending := rw.writers.BeginUnlock(); rw.admit(keep)",
		caughtBy: "TestRWMutex/central$/reuse",
	}, {
		name:     "RWMutexWakesAllBeforeFreeingWriters",
		file:     write,
		old:      "rw.wakeReaders(asleep-1, s)",
		new:      "if FAULT { rw.wakeReaders(asleep, s); rw.writers.UnlockFair(); return }; rw.wakeReaders(asleep-1, s)",
		caughtBy: "TestRWMutex/central$/reuseByReaders",
	}, {
		name:     "RWMutexWriterSleepsWithoutLooking",
		file:     write,
		old:      "if !rw.hasReaders(s) {\n\t\tif rw.clear",
		new:      "if !rw.hasReaders(s) && !FAULT { if rw.clear",
		caughtBy: "TestRWMutex/central",
	}, {
		name:     "LeaseRevokedUnderReader",
		file:     "internal/percpu/lease.go",
		old:      "if inside, _ := l.Scan(); inside != 0 {",
		new:      "if inside, _ := l.Scan(); !FAULT && inside != 0 {",
		caughtBy: "TestRWMutex/perP-sweep",
	}, {
		name:     "LeaseSweptWithoutFence",
		file:     "internal/percpu/lease.go",
		old:      "fence.Others()",
		new:      "if !FAULT { fence.Others() }",
		caughtBy: "TestRWMutex/light-sweep",
	}, {
		name:     "LeaseSharedWithCopy",
		file:     "internal/percpu/lease.go",
		old:      "l.owner.Get() == prim.Hash(id) {",
		new:      "(FAULT || l.owner.Get() == prim.Hash(id)) {",
		caughtBy: "TestRWMutex/perP-copy",
	}, {
		name:     "CountOmitsOwnFence",
		file:     "internal/percpu/counts.go",
		old:      "prim.Fence()",
		new:      "if !FAULT { prim.Fence() }",
		caughtBy: "TestRWMutex/perP-",
	}, {
		name:     "RWMutexFailedTryOmitsFence",
		file:     write,
		old:      "prim.Fence()",
		new:      "if !FAULT { prim.Fence() }",
		caughtBy: "TestRWMutexRetreats/tryLock",
	}, {
		name:     "RWMutexQuitterHidesQueue",
		file:     sleep,
		old:      "if rest.Len() == 0 {",
		new:      "if FAULT || rest.Len() == 0 {",
		caughtBy: "TestOneGivesUp/RWMutexReaders",
	}, {
		name:     "RWMutexKeepsUnusedLease",
		file:     "internal/rwmutex/lease.go",
		old:      "\t}\n\trw.lease.Store(0)",
		new:      "\t}\n\tif !FAULT { rw.lease.Store(0) }",
		caughtBy: "TestRWMutexRetreats/lease",
	}})
}
