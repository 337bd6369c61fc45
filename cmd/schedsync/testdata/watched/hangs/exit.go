package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/schedsync-go/schedsync"
)

// These end with something stuck.

var byReturn, byExit, byPanic, bySignal, byQuit, byOrphan, first, second sync.Mutex

// A lock alone would share its memory with other small objects, which hides it from the leak profile.
type (
	sender struct {
		mu  sync.Mutex
		out chan int
	}
	closer struct {
		mu      schedsync.Mutex
		workers sync.WaitGroup
		name    string
	}
	sleeper struct {
		mu, inner sync.Mutex
		ready     sync.Cond
	}
	table struct{ mu sync.RWMutex }
)

func (s *sender) send() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.out <- 1
}

func (c *closer) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.workers.Go(func() { c.mu.Lock() })
	c.workers.Wait()
}

func (s *sleeper) sleep() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ready.L = &s.inner
	s.inner.Lock()
	s.ready.Wait()
}

type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func kill(s syscall.Signal) {
	_ = syscall.Kill(os.Getpid(), s)
	time.Sleep(time.Hour)
}

func init() {
	scenes["return"] = func() {
		ended(func() { byReturn.Lock() })
		for range 3 {
			go func() { byReturn.Lock() }()
		}
		untilWaiters(3)
	}
	scenes["exit"] = func() {
		go func() {
			byExit.Lock()
			_, cancel := context.WithTimeout(context.Background(), time.Hour)
			defer cancel()
			byExit.Lock()
		}()
		untilWaiters(1)
		os.Exit(3)
	}
	scenes["panic"] = func() {
		ended(func() { byPanic.Lock() })
		go func() { byPanic.Lock() }()
		untilWaiters(1)
		panic("on purpose")
	}
	// Here main lives on, and could unlock for a holder that has ended. So the holder waits for itself.
	scenes["signal"] = func() {
		go func() {
			bySignal.Lock()
			bySignal.Lock()
		}()
		untilWaiters(1)
		kill(syscall.SIGTERM)
	}
	scenes["quit"] = func() {
		go func() {
			byQuit.Lock()
			byQuit.Lock()
		}()
		untilWaiters(1)
		kill(syscall.SIGQUIT)
	}
	scenes["orphan"] = func() {
		go func() {
			byOrphan.Lock()
			byOrphan.Lock()
		}()
		untilWaiters(1)
		fmt.Println(os.Getpid())
		os.Stdout.Close()
		time.Sleep(time.Hour)
	}
	scenes["chain"] = func() {
		ended(func() { first.Lock() })
		go func() {
			second.Lock()
			first.Lock()
		}()
		untilWaiters(1)
		go func() { second.Lock() }()
		untilWaiters(2)
	}
	scenes["channel"] = func() {
		go (&sender{out: make(chan int)}).send()
		until(1, "[chan send")
	}
	scenes["group"] = func() {
		go new(closer).close()
		untilWaiters(2)
	}
	scenes["cond"] = func() {
		go new(sleeper).sleep()
		untilWaiters(1)
	}
	scenes["copy"] = func() {
		original, snapshot := new(table), new(table)
		original.mu.RLock()
		*snapshot = *original
		original.mu.RUnlock()
		snapshot.mu.Lock()
	}
	scenes["reenter"] = func() {
		var l *log.Logger
		l = log.New(writerFunc(func() { l.Print("again") }), "", 0)
		l.Print()
	}
	scenes["pipe"] = func() {
		go func() {
			_, w := io.Pipe()
			fmt.Fprint(w, "unread")
		}()
		until(1, "[select")
	}
}
