package barrier

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// base is what a Barrier and a Tree have in common.
type base struct {
	config
	spinner spinner
	current prim.Pointer[series]
}

func (b *base) init(c config, first *series) {
	b.config = c
	b.spinner.strategy = c.strategy
	b.current.Store(first)
}

func (b *base) series() *series {
	s := b.current.Load()
	if s == nil {
		panic("barrier: not created by New or NewTree")
	}
	return s
}

// reset installs next before it breaks the old series, so that a party can wait
// again as soon as it has its error.
func (b *base) reset(next *series) {
	b.series()
	b.current.Swap(next).abort(errReset)
}

// cancelled breaks the barrier and returns ctx's error, if ctx is done.
func (b *base) cancelled(ctx context.Context) error {
	err := ctx.Err()
	if err != nil {
		b.series().abort(err)
	}
	return err
}
