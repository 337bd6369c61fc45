package explore

func init() {
	addFaults([]fault{{
		name:     "FixedSpinResetsTheCount",
		file:     "barrier/barrier.go",
		old:      "s.release(state, size, c.action)",
		new:      "if FAULT { s.arrived.Store(released(state) + size) }; s.release(state, size, c.action)",
		caughtBy: "TestBarrier/FixedSpin/surplus",
	}, {
		name:     "AverageThreeWaitsOnOneBit", // of the number of rounds of two
		file:     "barrier/series.go",
		old:      "return released(state) >= ticket ||",
		new:      "return released(state) >= ticket && !(FAULT && (released(state)-ticket)/2%2 == 1) ||",
		caughtBy: "TestBarrier/AverageThree/surplus",
	}, {
		name:     "SchedulerInfoTrustsASparePermit",
		file:     "barrier/barrier.go",
		old:      "return s.giveUp(ctx, ticket)\n\t\t}",
		new:      "return s.giveUp(ctx, ticket) } else if FAULT { return nil }",
		caughtBy: "TestBarrier/SchedulerInfo",
	}, {
		name:     "FunnelAdmitsToAClosedBatch",
		file:     "barrier/funnel.go",
		old:      "before&closed != 0 ||",
		new:      "!FAULT && before&closed != 0 ||",
		caughtBy: "TestBarrierFunnel",
	}, {
		name:     "FunnelBatchHasTwoLeaders",
		file:     "barrier/funnel.go",
		old:      "return all, callers(all) < fanIn",
		new:      "return all, FAULT || callers(all) < fanIn",
		caughtBy: "TestBarrierFunnel",
	}, {
		name:     "FunnelReopensUnderAMember",
		file:     "barrier/funnel.go",
		old:      "if drawn%fanIn == 0 {",
		new:      "if FAULT || drawn%fanIn == 0 {",
		caughtBy: "TestBarrierFunnel",
	}, {
		name:     "BarrierLeaveEndsNoRound",
		file:     "barrier/barrier.go",
		old:      "c.advance(s, released(s.state.Load())+1)",
		new:      "if !FAULT { c.advance(s, released(s.state.Load())+1) }",
		caughtBy: "TestBarrier/leave",
	}, {
		name:     "BarrierResizesCompleteRound",
		file:     "barrier/roster.go",
		old:      "if r.settle() <= ticket {",
		new:      "if FAULT || r.settle() <= ticket {",
		caughtBy: "TestBarrier/joinBehind",
	}, {
		name:     "BarrierReadsRosterBeforeArrivals",
		file:     "barrier/barrier.go",
		old:      "arrived := s.arrived.Load() // first (J1)\n\tr := c.roster.Load()",
		new:      "arrived := s.arrived.Load(); r := c.roster.Load(); if FAULT { arrived = s.arrived.Load() }",
		caughtBy: "TestBarrier/join",
	}, {
		name:     "BarrierLeaveRereadsTheBarrier",
		file:     "barrier/barrier.go",
		old:      "s := c.resize(-1)",
		new:      "s := c.resize(-1); if FAULT { c = coreOf(&b.core) }",
		caughtBy: "TestBarrier/reuse",
	}, {
		name:     "BarrierActionIsUnclaimed",
		file:     "barrier/barrier.go",
		old:      "state&acting != 0 ||",
		new:      "!FAULT && state&acting != 0 ||",
		caughtBy: "TestBarrier/[aA]ction",
	}, {
		name:     "BarrierSleeperSkipsRecheck",
		file:     "barrier/waitset.go",
		old:      "raise(&r.listed)\n\tif ready()",
		new:      "raise(&r.listed); if !FAULT && ready()",
		caughtBy: "TestBarrier/Default",
	}, {
		name:     "BarrierCancelIgnoresRelease",
		file:     "barrier/series.go",
		old:      "if s.abortBefore(ticket, ctx.Err()) {",
		new:      "if s.abortBefore(ticket, ctx.Err()) || FAULT {",
		caughtBy: "TestBarrier/cancel",
	}, {
		name: "TreeReadsSizeAfterArriving",
		file: "barrier/tree.go",
		old:  "if fill(&seats[g].members, p.PartiesOn(g, t.parties)) {",
		new: `if func() bool {
			if !FAULT { return fill(&seats[g].members, p.PartiesOn(g, t.parties)) }
			if int(seats[g].members.Add(1)) < s.partition.Load().PartiesOn(g, t.parties) { return false }
			seats[g].members.Store(0)
			return true
		}() {`,
		caughtBy: "TestTree/grow",
	}, {
		name:     "TreeResetsCountAfterRelease",
		file:     "barrier/tree.go",
		old:      "defer waiters.wake()",
		new:      "defer waiters.wake(); if FAULT { defer seats[g].members.Store(0) }",
		caughtBy: "TestTree/shrink",
	}, {
		name:     "TreeWaitsForEmptyGroups",
		file:     "barrier/tree.go",
		old:      "if report(seats[:groups], g) {",
		new:      "if !(FAULT && groups < p.Processors()) && report(seats[:groups], g) {",
		caughtBy: "TestTree/spareProcessors",
	}, {
		name:     "TreeBreakForgetsTheGroups",
		file:     "barrier/series.go",
		old:      "seats[i].waiters.wake()",
		new:      "if !FAULT { seats[i].waiters.wake() }",
		caughtBy: "TestTree/break",
	}})
}
