package explore

func init() {
	const read, write = "internal/rwmutex/read.go", "internal/rwmutex/write.go"
	addFaults([]fault{{
		name:     "RWMutexReaderSkipsRecheck",
		file:     read,
		old:      "return rw.state.Load()&(writer|trying|perP) == perP && l.Live()",
		new:      "return (FAULT || rw.state.Load()&(writer|trying|perP) == perP) && l.Live()",
		caughtBy: "TestRWMutex/perP$",
	}, {
		name:     "RWMutexWriterOmitsFence",
		file:     write,
		old:      "l.Fence(yieldWithin)",
		new:      "if !FAULT { l.Fence(yieldWithin) }",
		caughtBy: "TestRWMutex/light-",
	}, {
		name:     "RWMutexTryTrustsAStaleCount",
		file:     write,
		old:      "fence.Others()",
		new:      "if !FAULT { fence.Others() }",
		caughtBy: "TestRWMutex/light-strandedByReader",
	}, {
		name:     "RWMutexQueuedReadersSleepOn",
		file:     write,
		old:      "if rw.state.Load()&readersQueued != 0 {",
		new:      "if !FAULT && rw.state.Load()&readersQueued != 0 {",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexQueuedReaderMissesPermit",
		file:     read,
		old:      "if rw.readerSema.TryAcquire() {",
		new:      "if !FAULT && rw.readerSema.TryAcquire() {",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexQuitterDropsPermit",
		file:     read,
		old:      "return rw.awaitPermit(limit) || rw.withdraw()",
		new:      "return rw.awaitPermit(limit) || rw.withdraw() && !FAULT",
		caughtBy: "TestRWMutex/central$",
	}, {
		name:     "RWMutexTryLockCloses",
		file:     write,
		old:      "if rw.occupy() {\n\t\t\t\t",
		new:      "if FAULT { rw.state.Add(writer); rw.state.Add(^uint64(0)) }; if rw.occupy() {",
		caughtBy: "TestRWMutex/perP-",
	}, {
		name:     "RWMutexFreesWritersLast",
		file:     write,
		old:      "asleep <= 1 && !freed {",
		new:      "FAULT && asleep == 1 && rw.state.CompareAndSwap(s, s&^(writer|writing|sleepers)+oneReader) { rw.wakeReaders(1); rw.writers.UnlockFair(); return } else if asleep <= 1 && !freed {",
		caughtBy: "TestRWMutex/central$/reuse",
	}, {
		name:     "RWMutexWakesAllBeforeFreeingWriters",
		file:     write,
		old:      "rw.wakeReaders(asleep - 1)",
		new:      "if FAULT { rw.wakeReaders(asleep); rw.writers.UnlockFair(); return }; rw.wakeReaders(asleep - 1)",
		caughtBy: "TestRWMutex/central$/reuseByReaders",
	}, {
		name:     "RWMutexWriterSleepsWithoutLooking",
		file:     write,
		old:      "if rw.hasReaders(rw.state.Add(writerAsleep)) ||",
		new:      "if rw.hasReaders(rw.state.Add(writerAsleep)) || FAULT ||",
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
		file:     read,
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
