//go:build race

package rt

import "runtime"

// Race reports whether the race detector is on.
const Race = true

// RaceDisable hides the caller's synchronisation from the race detector until
// RaceEnable. Its plain memory accesses are still checked.
func RaceDisable() { runtime.RaceDisable() }

// RaceEnable undoes RaceDisable.
func RaceEnable() { runtime.RaceEnable() }
