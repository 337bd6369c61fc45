package explore

func init() {
	const job, crew = "parallel/job.go", "parallel/crew.go"
	addFaults([]fault{{
		name:     "PieceIsClaimedTwice",
		file:     job,
		old:      "if !atHome && s.units.CompareAndSwap(old, pack(from, to-size)) {",
		new:      "if FAULT && !atHome { s.units.Store(pack(from, to-size)); return to - size, to }; if !atHome && s.units.CompareAndSwap(old, pack(from, to-size)) {",
		caughtBy: "TestParallel/again",
	}, {
		name:     "WorkerRunsAnEarlierLoop",
		file:     job,
		old:      "var l loop\n",
		new:      "l := j.loop.Get(); if FAULT { j.plan.Load(); if from, to := j.spans.Get()[home].claim(p, true); from < to { *claimed += to - from; if l.units > 0 { j.run(&l, from, to, &p) } } }\n",
		caughtBy: "TestParallel/again",
	}, {
		name:     "FailedLoopReturnsAtOnce",
		file:     job,
		old:      "if claimed < units {",
		new:      "if claimed < units && !(FAULT && j.stopped.Load() != 0) {",
		caughtBy: "TestParallel/two-error",
	}, {
		name:     "FailedLoopKeepsItsUnclaimedUnits",
		file:     job,
		old:      "claimed += j.dropUnclaimed(p)",
		new:      "if !FAULT { claimed += j.dropUnclaimed(p) }",
		caughtBy: "TestParallel/two-error",
	}, {
		name:     "LeaderSleepsAfterTheLastReport",
		file:     job,
		old:      "if j.reported.Add(allReported-want) != allReported {",
		new:      "if j.reported.Add(allReported-want) != allReported || FAULT {",
		caughtBy: "TestParallel/again",
	}, {
		name:     "WorkerLeavesAsALoopOpens",
		file:     crew,
		old:      "if !rung() ||",
		new:      "if FAULT || !rung() ||",
		caughtBy: "TestParallel/exit",
	}})
}
