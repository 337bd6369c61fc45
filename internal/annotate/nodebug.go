//go:build !schedsync_debug

package annotate

// Debug reports whether this is the debug build.
const Debug = false

// A finder takes no space outside the debug build.
type finder struct{}

func (*finder) Request(bool, bool) {}
func (*finder) Result(bool, bool)  {}
func (*finder) Release()           {}
func (*finder) BeginRead()         {}
func (*finder) BeginGrace()        {}
func (*finder) EndGrace()          {}
