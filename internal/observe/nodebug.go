//go:build !schedsync_debug

package observe

// Debug reports whether deadlocks are being looked for.
const Debug = false

// A Lock stands for the lock whose first field it is. It takes no space.
type Lock struct{}

func (*Lock) request(Access, bool) {}
func (*Lock) result(Access, bool)  {}
func (*Lock) release()             {}
