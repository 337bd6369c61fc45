//go:build !schedsync_debug && !schedsync_probe

package keyed

import "github.com/schedsync-go/schedsync/internal/annotate"

// Without the debug build no key is watched, and these take no space.
type (
	finder[K comparable]  struct{}
	watched[K comparable] struct{}
)

func (*finder[K]) begin(name[K], uint32, mode) (*watched[K], annotate.Access) { return nil, 0 }
func (*watched[K]) request(annotate.Access, request)                          {}
func (*watched[K]) tryFirst(*table[K], *shard[K], name[K], request) bool      { return false }
func (*finder[K]) end(*watched[K], annotate.Access, bool)                     {}
func (*finder[K]) release(name[K], uint32)                                    {}
