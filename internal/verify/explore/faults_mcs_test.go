package explore

func init() {
	addFaults([]fault{{
		name:     "MCSComparesAnotherNode",
		file:     "mcs/mutex.go",
		old:      "if m.queue.Vacate(head) {",
		new:      "if FAULT && m.queue.Vacate(new(qlock.Node)) || !FAULT && m.queue.Vacate(head) {",
		caughtBy: "TestMCSMutex",
	}, {
		name:     "MCSReusesHeldNode",
		file:     "mcs/mutex.go",
		old:      "m.observed.Acquired(annotate.Exclusive)",
		new:      "if FAULT { n.Free() }; m.observed.Acquired(annotate.Exclusive)",
		caughtBy: "TestMCSMutex/Goroutine/nested",
	}, {
		name:     "MCSMissesLateLink",
		file:     "mcs/mutex.go",
		old:      "readied := head.AwaitNext().Wake()",
		new:      "if FAULT && head.Next.Load() == nil { return }; readied := head.AwaitNext().Wake()",
		caughtBy: "TestMCSMutex",
	}})
}
