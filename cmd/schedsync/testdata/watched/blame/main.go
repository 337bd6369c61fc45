// Blame holds locks in the ways that a profile could misread. It ends with some still held. With an
// argument, it first waits for its input to end.
package main

import (
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"example.test/dep"
	"github.com/schedsync-go/schedsync/keyed"
)

// A houseMutex is a wrapper with more in it than the lock.
type houseMutex struct {
	inner sync.Mutex
	uses  int
}

//go:noinline
func (m *houseMutex) Lock() {
	grab(&m.inner)
	m.uses++
}

func (m *houseMutex) Unlock() { m.inner.Unlock() }

func grab(l sync.Locker) { l.Lock() }

type db struct {
	log, index, stuck houseMutex
	baton, forgotten  sync.Mutex
	shards            [40]sync.RWMutex
	table, handed     sync.RWMutex
	users             keyed.Mutex[string]
}

func (d *db) withLog(f func()) {
	d.log.Lock()
	defer d.log.Unlock()
	f()
}

func (d *db) write(f func()) { d.withLog(f); runtime.KeepAlive(d) }
func (d *db) read()          { d.withLog(func() {}) }

func (d *db) lookUp() {
	d.index.Lock()
	d.index.Unlock()
}

func (d *db) serve(f func()) {
	d.stuck.Lock()
	f()
	runtime.KeepAlive(d)
	d.stuck.Unlock()
}

func (d *db) leak() { d.table.RLock() }
func (d *db) scan() { d.table.RLock(); d.table.RUnlock() }
func (d *db) lend(wg *sync.WaitGroup) {
	d.table.RLock()
	wg.Go(d.table.RUnlock)
}

// awaitBlocked returns a while after n goroutines have blocked in a lock.
func awaitBlocked(n int) {
	for dump := make([]byte, 1<<20); ; runtime.Gosched() {
		if text := string(dump[:runtime.Stack(dump, true)]); strings.Count(text, "Mutex.Lock]") >= n {
			break
		}
	}
	time.Sleep(100 * time.Millisecond)
}

// frequently calls one call so often that its last hold is unlikely to be timed.
func frequently(call func(func()), last func()) {
	for i := 200_000; i >= 0; i-- {
		f := func() {}
		if i == 0 {
			f = last
		}
		call(f)
	}
}

func main() {
	d := new(db)
	var wg sync.WaitGroup
	frequently(func(f func()) { d.lookUp(); d.read(); d.write(f) }, func() { wg.Go(d.read); awaitBlocked(1) })
	wg.Wait()

	for range 2000 {
		d.baton.Lock()
		wg.Go(d.baton.Unlock)
	}
	wg.Wait()
	for range 100 {
		for i := range d.shards {
			d.shards[i].RLock()
		}
		for i := range d.shards {
			d.shards[i].RUnlock()
		}
	}
	d.leak()
	d.scan()
	wg.Go(func() { d.lend(&wg) })
	for range 3 { // more readers than there is room for
		for range 100 {
			d.handed.RLock()
		}
		for range 100 {
			wg.Go(d.handed.RUnlock)
		}
		wg.Wait()
	}
	wg.Go(func() { d.forgotten.Lock() })
	wg.Wait()

	for i, key := range []string{"cold", "hot\x1b", "hot\x1b", "hot\x1b"} {
		d.users.Lock(key)
		wg.Go(func() { d.users.Lock(key); d.users.Unlock(key) })
		awaitBlocked(1)
		time.Sleep(time.Duration(i) * 100 * time.Millisecond)
		d.users.Unlock(key)
		wg.Wait()
	}
	new(dep.Registry).Each(func() {})

	frequently(d.serve, func() {
		for range 3 {
			go d.serve(nil)
		}
		awaitBlocked(3)
		if len(os.Args) > 1 {
			println("Ready")
			_, _ = io.Copy(io.Discard, os.Stdin)
		}
		os.Exit(3)
	})
}
