//go:build !schedsync_explore

package prim

import (
	"context"
	"testing"
	"time"
)

func TestCancellerSeesThroughValuesAlone(t *testing.T) {
	type key struct{}
	type foreign struct{ context.Context }
	cancellable := t.Context()
	timed, cancel := context.WithTimeout(foreign{cancellable}, time.Hour)
	defer cancel()
	valued := func(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, 1) }
	for name, c := range map[string]struct{ ctx, want context.Context }{
		"cancellable":          {cancellable, cancellable},
		"timed":                {timed, timed},
		"values":               {valued(valued(timed)), timed},
		"foreign":              {foreign{cancellable}, nil},
		"values over foreign":  {valued(foreign{cancellable}), nil},
		"values without a way": {valued(context.WithoutCancel(cancellable)), nil},
	} {
		if got := canceller(c.ctx); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
