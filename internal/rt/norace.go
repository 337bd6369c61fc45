//go:build !race

package rt

// Race reports whether the race detector is on.
const Race = false

// RaceDisable does nothing without the race detector.
func RaceDisable() {}

// RaceEnable does nothing without the race detector.
func RaceEnable() {}
