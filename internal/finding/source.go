package finding

import "embed"

// Source holds this package's other files, for the schedsync command to compile into the probe.
//
//go:embed finding.go how.go origin.go stack.go text.go
var Source embed.FS
