package explore

func init() {
	addFaults([]fault{{
		name:     "MutexHandOffOverwritesReservation",
		file:     "internal/mutex/lock.go",
		old:      "&& held != reserved && held != handOff;",
		new:      "&& (held != reserved || FAULT) && held != handOff;",
		caughtBy: "TestMutexRivalClaims",
	}})
}
