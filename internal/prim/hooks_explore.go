//go:build schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/explore/sched"

type access struct{}

func reading[T any](p *T) access {
	sched.Step(p, sched.Read)
	return access{}
}

func writing[T any](p *T) access {
	sched.Step(p, sched.Write)
	return access{}
}

func (access) done() {}

// Hash stands for the address of w by a number that is the same in each replay.
func Hash(w *Word) uint64 {
	h := sched.Serial(w) * 0x9e3779b97f4a7c15
	if sched.Settings().Collide {
		return h >> 8
	}
	return h
}
