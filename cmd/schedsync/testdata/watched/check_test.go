// Each test is a program to be checked. The command's own tests say what it must report.
package app

import (
	"context"
	"io"
	"log"
	"os"
	"reflect"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"

	"example.test/dep"
	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/keyed"
	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/rcu"
)

type account struct {
	mu      sync.Mutex
	balance int
}

func transfer(from, to *account) {
	from.mu.Lock()
	defer from.mu.Unlock()
	to.mu.Lock()
	defer to.mu.Unlock()
}

func audit(a, b *account) {
	a.mu.Lock()
	b.mu.Lock()
	b.mu.Unlock()
	a.mu.Unlock()
}

func TestOrderOfAccounts(*testing.T) {
	for range 10 {
		a, b := new(account), new(account)
		transfer(a, b)
		transfer(b, a)
		c := new(account)
		audit(a, c)
		audit(c, a)
	}
}

type server struct {
	mu     sync.Mutex
	config sync.RWMutex
	ours   schedsync.Mutex
	queue  mcs.Mutex
	keys   keyed.Mutex[string]
	routes rcu.Domain
}

func (s *server) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(p), nil
}

func TestOrderWithLog(*testing.T) {
	s := new(server)
	l := log.New(s, "", 0)
	l.Print("the logger's lock, then ours")
	s.mu.Lock()
	l.SetOutput(io.Discard)
	s.mu.Unlock()
}

func TestOrderWithDependency(*testing.T) {
	s, r := new(server), new(dep.Registry)
	r.Each(func() {
		s.ours.Lock()
		s.ours.Unlock()
	})
	s.ours.Lock()
	r.Each(func() {})
	s.ours.Unlock()
}

func TestOrderInLibrary(*testing.T) {
	s := new(server)
	s.queue.Lock()
	s.keys.Lock("k")
	s.keys.Unlock("k")
	s.queue.Unlock()
	s.keys.Lock("k")
	s.queue.Lock()
	s.queue.Unlock()
	s.keys.Unlock("k")
}

func TestOrderOfReads(*testing.T) {
	s := new(server)
	s.config.RLock()
	s.config.RLock()
	s.config.RUnlock()
	s.config.RUnlock()
}

type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestStandardOnly(*testing.T) {
	var a, b *log.Logger
	a = log.New(writerFunc(func() { b.Writer() }), "", 0)
	b = log.New(writerFunc(func() { a.Writer() }), "", 0)
	a.Print()
	b.Print()
}

// The stuck ones go on once their standard input is closed.
func awaitInput() { _, _ = io.Copy(io.Discard, os.Stdin) }

func TestStuckInBubble(t *testing.T) {
	synctest.Test(t, func(*testing.T) {
		s := new(server)
		s.config.RLock()
		go func() {
			awaitInput()
			s.config.RUnlock()
		}()
		s.config.Lock()
		s.config.Unlock()
	})
}

func TestStuckGracePeriod(*testing.T) {
	s := new(server)
	section := s.routes.ReadLock()
	go func() {
		awaitInput()
		section.Unlock()
	}()
	s.routes.Synchronize()
}

// The first collection of a process waits on a channel, with the caller's bubble put aside.
func TestShakenBubble(t *testing.T) {
	runtime.GOMAXPROCS(32)
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		time.Sleep(time.Second)
		for range 32 {
			garbage = make([]byte, 1<<20)
			transfer(new(account), new(account))
		}
		if time.Sleep(time.Second); time.Since(start) != 2*time.Second {
			t.Error(time.Since(start))
		}
	})
}

var garbage []byte

func TestStuckForGood(*testing.T) {
	a := new(account)
	transfer(a, a)
}

func TestCleanLocksStayAsTheyWere(t *testing.T) {
	a, b := new(account), new(account)
	transfer(a, b)
	if !reflect.DeepEqual(a, new(account)) || unsafe.Sizeof(a.mu) != 8 {
		t.Errorf("a watched lock is %#v", a)
	}
	fresh := make([]account, 200)
	if n := testing.AllocsPerRun(100, func() { transfer(a, &fresh[0]); fresh = fresh[1:] }); n != 0 {
		t.Errorf("locking allocates %v times", n)
	}
}

// Fresh locks soon get the addresses of dead ones, in either order.
func TestCleanReusedAddresses(*testing.T) {
	for i := range 200 {
		pair := new([2]account)
		transfer(&pair[i%2], &pair[1-i%2])
		new(server).config.RLock() // and dies so
		runtime.GC()
	}
}

func TestCleanHandOverAndTry(*testing.T) {
	a, b := new(account), new(account)
	a.mu.Lock()
	var other sync.WaitGroup
	other.Go(a.mu.Unlock)
	other.Wait()
	transfer(b, a)
	a.mu.Lock()
	if b.mu.TryLock() {
		b.mu.Unlock()
	}
	a.mu.Unlock()
}

func TestCleanOverwrittenWhileHeld(*testing.T) {
	a, b := new(account), new(account)
	a.mu.Lock()
	*a = account{}
	a.mu.Lock()
	a.mu.Unlock()
	transfer(b, a)
	b.mu.Lock()
	b.mu.Unlock()
}

func TestCleanCrowd(t *testing.T) {
	s, n := new(server), 0
	ready := sync.NewCond(&s.mu)
	var crowd sync.WaitGroup
	for range 16 {
		crowd.Go(func() {
			for range 500 {
				new(sync.Pool).Put(s) // unlocks while pinned
				_ = s.ours.LockContext(context.Background())
				s.config.Lock()
				runtime.Gosched()
				s.config.Unlock()
				s.ours.Unlock()
				s.config.RLock()
				s.config.RUnlock()
			}
			s.mu.Lock()
			for n++; n < 16; {
				ready.Wait()
			}
			ready.Broadcast()
			s.mu.Unlock()
		})
	}
	crowd.Wait()
}

// The heap must be no larger after many short-lived locks than after a few.
func TestCleanMemory(t *testing.T) {
	var parent account
	outer := make([]account, 24) // so that each new lock has many edges
	for i := range outer {
		outer[i].mu.Lock()
		defer outer[i].mu.Unlock()
	}
	peak := func(locks int) (most uint64) {
		var stats runtime.MemStats
		for i := range locks {
			transfer(&parent, new(account))
			if i%3 == 0 {
				var other sync.WaitGroup
				other.Go(new(account).mu.Lock) // and it dies held
				other.Wait()
			}
			if i%1000 == 0 {
				runtime.ReadMemStats(&stats)
				most = max(most, stats.HeapAlloc)
			}
		}
		return most
	}
	if few, many := peak(20_000), peak(100_000); many > 2*few {
		t.Errorf("the heap grew from %d to %d bytes", few, many)
	}
}

// Two unrelated locks must not order the writes.
func TestRacy(*testing.T) {
	var a, b account
	var both sync.WaitGroup
	r, w, _ := os.Pipe()
	shared := 0
	both.Go(func() {
		shared++
		transfer(&a, new(account))
		rawWrite(w)
	})
	both.Go(func() {
		rawRead(r)
		transfer(&b, new(account))
		shared++
	})
	both.Wait()
}
