//go:build race && !schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/rt"

type access struct{}

func reading[T any](p *T) access { return writing(p) }

func writing[T any](p *T) access {
	if p == nil {
		panic("schedsync: nil pointer dereference") // a fault inside the detector would be fatal
	}
	rt.RaceDisable()
	return access{}
}

func (access) done() { rt.RaceEnable() }
