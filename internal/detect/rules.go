package detect

import "embed"

// Rules holds the files of this package that import nothing. The schedsync command
// compiles them into a program's standard library, so that "schedsync check" and
// the debug build cannot come to differ.
//
// They need these from the other files, or from the command's own: guard, Slot with
// find, open and tidy, allocate, allocateBuckets, site.capture, goroutineID, duration,
// setTimer and deliver.
//
//go:embed finding.go grace.go graph.go hold.go list.go order.go record.go waits.go
var Rules embed.FS
