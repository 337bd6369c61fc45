package explore

func init() {
	addFaults([]fault{{
		name:     "UpgradeLetsAWriterInBetween",
		file:     "internal/rwmutex/upgrade.go",
		old:      "rw.close()",
		new:      "if FAULT { rw.freeWriters(); rw.writers.LockAsWriter(nil) }; rw.close()",
		caughtBy: "TestUpgrade/central-besideAll",
	}, {
		name:     "CancelledUpgradeLeavesReadersAsleep",
		file:     "internal/rwmutex/upgrade.go",
		old:      "rw.admit(0)",
		new:      "if !FAULT { rw.admit(0) }",
		caughtBy: "TestUpgrade/central-cancel",
	}, {
		name:     "UpgradableReaderOvertakesAnUnlock",
		file:     "internal/rwmutex/upgrade.go",
		old:      "rw.awaitOpen()",
		new:      "if !FAULT { rw.awaitOpen() }",
		caughtBy: "TestUpgrade/reuse",
	}})
}
