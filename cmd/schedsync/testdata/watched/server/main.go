// Server takes locks in known ways. With an argument, it then waits to be interrupted.
package main

import (
	"context"
	"io"
	"log"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
)

type shard struct {
	mu    sync.RWMutex
	count int
}

type store struct {
	shards [4]shard
	disk   sync.Mutex
	index  sync.RWMutex
	ours   schedsync.Mutex
}

const hold = 20 * time.Millisecond

// behind runs f in a goroutine, and returns once that has been blocked for a while.
func behind(wg *sync.WaitGroup, blockedIn string, f func()) {
	wg.Go(f)
	for dump := make([]byte, 1<<16); !strings.Contains(string(dump[:runtime.Stack(dump, true)]), blockedIn); {
		runtime.Gosched()
	}
	time.Sleep(hold)
}

func (s *store) flush(wg *sync.WaitGroup) {
	s.disk.Lock()
	defer s.disk.Unlock()
	behind(wg, "[sync.Mutex.Lock", s.load)
	time.Sleep(10 * hold)
}

func (s *store) load() {
	s.disk.Lock()
	s.disk.Unlock()
}

type slowWriter func()

func (f slowWriter) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func main() {
	s := new(store)
	var wg sync.WaitGroup
	for i := range 400_000 {
		if sh := &s.shards[i%4]; i%4 == 0 {
			sh.mu.Lock()
			sh.count++
			sh.mu.Unlock()
		} else {
			sh.mu.RLock()
			sh.mu.RUnlock()
		}
	}
	s.flush(&wg)
	wg.Wait()

	s.index.Lock()
	behind(&wg, "[sync.RWMutex.RLock", func() {
		s.index.RLock()
		s.index.RUnlock()
	})
	s.index.Unlock()
	wg.Wait()

	s.ours.Lock()
	behind(&wg, "[sync.RWMutex.Lock", func() {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		if s.ours.LockContext(ctx) == nil {
			s.ours.Unlock()
		}
	})
	s.ours.Unlock()
	wg.Wait()

	var l *log.Logger
	l = log.New(slowWriter(func() { behind(&wg, "[sync.Mutex.Lock", func() { l.Writer() }) }), "", 0)
	l.Print()
	wg.Wait()

	if len(os.Args) > 1 {
		println("Ready")
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
}
