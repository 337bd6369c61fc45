package main

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"

	"github.com/schedsync-go/schedsync"
)

// These end with nothing stuck, or with no lock involved.

type (
	gated     struct{ mu sync.Mutex }
	ungated   struct{ mu sync.Mutex }
	readOnly  struct{ mu sync.RWMutex }
	ourReads  struct{ mu schedsync.RWMutex }
	once      struct{ mu sync.RWMutex }
	ourOnce   struct{ mu schedsync.RWMutex }
	late      struct{ mu sync.RWMutex }
	contended struct {
		mu    sync.RWMutex
		inner sync.Mutex
	}
	client  struct{ mu sync.Mutex }
	account struct{ mu sync.Mutex }
	cache   struct {
		mu   sync.RWMutex
		name string
	}
	flusher struct {
		mu      sync.Mutex
		workers sync.WaitGroup
	}
	child   struct{ mu sync.Mutex }
	starved struct{ mu sync.Mutex }
)

var gate sync.Mutex

func pair(a, b sync.Locker) {
	a.Lock()
	b.Lock()
	b.Unlock()
	a.Unlock()
}

func (c *cache) hit() { c.mu.RLock() }

func leakOnChannel() { make(chan int) <- 1 }

func exhaust() {
	_ = syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{})
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{})
}

func init() {
	scenes["gates"] = func() {
		a, b, c, d := new(gated), new(gated), new(ungated), new(ungated)
		gate.Lock()
		pair(&a.mu, &b.mu)
		pair(&b.mu, &a.mu)
		pair(&c.mu, &d.mu)
		pair(&d.mu, &c.mu)
		gate.Unlock()
		pair(&c.mu, &d.mu)
	}
	scenes["reads"] = func() {
		var (
			a, b readOnly
			c, d ourReads
			e, f once
			g, h ourOnce
			i, j late
		)
		for _, l := range []sync.Locker{&a.mu, &e.mu, &f.mu, &g.mu, &h.mu, &i.mu} {
			l.Lock()
			l.Unlock()
		}
		runtime.GC()
		pair(a.mu.RLocker(), b.mu.RLocker())
		pair(b.mu.RLocker(), a.mu.RLocker())
		pair(c.mu.RLocker(), d.mu.RLocker())
		pair(d.mu.RLocker(), c.mu.RLocker())
		pair(e.mu.RLocker(), f.mu.RLocker())
		pair(f.mu.RLocker(), e.mu.RLocker())
		pair(g.mu.RLocker(), h.mu.RLocker())
		pair(h.mu.RLocker(), g.mu.RLocker())
		pair(i.mu.RLocker(), j.mu.RLocker())
		pair(j.mu.RLocker(), i.mu.RLocker())
		if j.mu.TryLock() {
			j.mu.Unlock()
		}
	}
	scenes["contended"] = func() {
		c := new(contended)
		pair(&c.inner, &c.mu)
		c.mu.Lock()
		var reader sync.WaitGroup
		reader.Go(func() { pair(c.mu.RLocker(), &c.inner) })
		untilWaiters(1)
		c.mu.Unlock()
		reader.Wait()
	}
	scenes["forward"] = func() {
		c, a := new(client), new(account)
		pair(&c.mu, &a.mu)
	}
	scenes["backward"] = func() {
		c, a := new(client), new(account)
		pair(&a.mu, &c.mu)
	}
	scenes["held"] = func() {
		ended(new(cache).hit)
		runtime.GC()
	}
	scenes["lucky"] = func() {
		f, flushed := new(flusher), make(chan struct{})
		f.workers.Go(func() {
			f.mu.Lock()
			f.mu.Unlock()
			close(flushed)
		})
		<-flushed
		f.mu.Lock()
		f.workers.Wait()
		f.mu.Unlock()
	}
	scenes["leak"] = func() {
		go leakOnChannel()
		until(1, "[chan send")
	}
	scenes["child"] = func() {
		a, b := new(child), new(child)
		pair(&a.mu, &b.mu)
		pair(&b.mu, &a.mu)
	}
	scenes["parent"] = func() {
		cmd := exec.Command(os.Args[0], "child")
		cmd.Env = []string{}
		_ = cmd.Run()
	}
	scenes["starved"] = func() {
		exhaust()
		a, b := new(starved), new(starved)
		pair(&a.mu, &b.mu)
		pair(&b.mu, &a.mu)
	}
	// It prints, for each of some goroutines, whether it was overtaken.
	scenes["shake"] = func() {
		runtime.GOMAXPROCS(1)
		for range 64 {
			ran := make(chan struct{})
			go close(ran)
			select {
			case <-ran:
				print("x")
			default:
				print(".")
			}
		}
		println()
	}
}
