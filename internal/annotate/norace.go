//go:build !race

package annotate

func raceAcquire[T any](*T, Access) {}

func raceRelease[T any](*T, Access) {}

func raceRead(*Lock) {}

// Written does nothing without the race detector.
func Written(*uint32) {}
