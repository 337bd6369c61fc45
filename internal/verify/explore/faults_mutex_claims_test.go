package explore

func init() {
	addFaults([]fault{{
		name:     "MutexHandOffOverwritesReservation",
		file:     "internal/mutex/lock.go",
		old:      "&& held != reserved && held != handOff;",
		new:      "&& (held != reserved || FAULT) && held != handOff;",
		caughtBy: "TestMutexRivalClaims",
	}, {
		name:     "MutexWakesOnlyWhenFree",
		file:     "internal/mutex/unlock.go",
		old:      "needsWake(s); s =",
		new:      "needsWake(s) && !(FAULT && m.held.Load() != free); s =",
		caughtBy: "TestMutexWakesBesideManyCores",
	}})
}
