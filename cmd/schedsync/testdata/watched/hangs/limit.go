package main

import (
	"context"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/semaphore"
)

// These go on until their standard input is closed.

var (
	neverFree schedsync.Mutex
	slow      sync.Mutex
	permits   = semaphore.NewWeighted(2)
)

func losePermit() { _ = permits.Acquire(context.Background(), 1) }

func init() {
	scenes["timeouts"] = func() {
		neverFree.Lock()
		go func() {
			for !neverFree.TryLockFor(time.Millisecond) {
			}
		}()
		awaitInput()
	}
	scenes["permits"] = func() {
		ended(losePermit)
		ended(losePermit)
		go losePermit()
		awaitInput()
	}
	scenes["slow"] = func() {
		slow.Lock()
		go func() { slow.Lock() }()
		awaitInput()
	}
	scenes["unwanted"] = func() {
		go (&sender{out: make(chan int)}).send()
		awaitInput()
	}
}
