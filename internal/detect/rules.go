package detect

import "embed"

// Rules holds the files of this package that import at most package finding. The schedsync
// command compiles them into a program's standard library, so that "schedsync check" and
// the debug build cannot come to differ.
//
// They need these from the other files, or from the command's own: guard, Slot with find,
// open and tidy, allocate, allocateBuckets, freed, site.capture, goroutineID, duration,
// setTimer, deliver, probing, holding, asked and abandoned.
//
//go:embed cycle.go explain.go grace.go graph.go hold.go list.go order.go permits.go place.go record.go steps.go stuck.go waits.go
var Rules embed.FS
