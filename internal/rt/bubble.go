package rt

import "time"

// InBubble reports whether the caller runs in a testing/synctest bubble, the
// one place where time.Now has no monotonic reading for Round(0) to strip.
func InBubble() bool {
	now := time.Now()
	return now == now.Round(0) //nolint:staticcheck,revive // Equal ignores the very reading sought
}
