//go:build !schedsync_debug

package annotate

import "github.com/schedsync-go/schedsync/internal/finding"

// Debug reports whether this is the debug build.
const Debug = false

// A finder takes no space outside the debug build.
type finder struct{}

func (*finder) Request(finding.How)      {}
func (*finder) Result(finding.How, bool) {}
func (*finder) Release()                 {}
func (*finder) BeginRead()               {}
func (*finder) BeginGrace()              {}
func (*finder) EndGrace()                {}
