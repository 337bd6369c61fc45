package main

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/schedsync-go/schedsync"
)

// The locks that several suites compare.
var (
	schedsyncMutex = contender{name: "schedsync", solo: true, setUp: func(c cell) workload {
		s := new(struct {
			mu   schedsync.Mutex
			data guarded
		})
		return lockWorkload(c, &s.mu, &s.data, schedsyncLoop)
	}}
	syncMutex = contender{name: "sync", setUp: func(c cell) workload {
		s := new(struct {
			mu   sync.Mutex
			data guarded
		})
		return lockWorkload(c, &s.mu, &s.data, syncLoop)
	}}
	channelMutex   = locker("channel", func() sync.Locker { return make(channelLock, 1) })
	semaphoreMutex = locker("semaphore", func() sync.Locker { return semaphoreLock{semaphore.NewWeighted(1)} })
)

// locker returns a contender that calls its lock through [sync.Locker].
func locker(name string, newLock func() sync.Locker) contender {
	return contender{name: name, setUp: func(c cell) workload {
		return lockWorkload(c, newLock(), new(guarded), lockerLoop)
	}}
}

// channelLock is held while its one slot is full.
type channelLock chan struct{}

func (l channelLock) Lock()   { l <- struct{}{} }
func (l channelLock) Unlock() { <-l }

// semaphoreLock is a semaphore of weight one.
type semaphoreLock struct{ sem *semaphore.Weighted }

func (l semaphoreLock) Lock() {
	_ = l.sem.Acquire(context.Background(), 1) // fails only once its context is done
}

func (l semaphoreLock) Unlock() { l.sem.Release(1) }
