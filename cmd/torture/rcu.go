package main

import (
	"errors"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/rcu"
)

// A version is plain data that readers must never see retired.
type version struct {
	number  int
	retired bool
}

func (v *version) retire(e *episode) {
	if v.retired {
		e.failf("a version was retired twice")
	}
	v.retired = true
}

func (v *version) readAndUnlock(w *worker, g rcu.Guard) {
	w.hold()
	w.cancelPeer()
	if v.retired {
		w.e.failf("grace period: a reader saw a retired version")
	}
	g.Unlock()
}

func playDomain(e *episode) {
	d, current := new(rcu.Domain), new(atomic.Pointer[version])
	show(e, d)
	current.Store(new(version))
	mix, deferring := newMix(e), oneOf(e.rand, 0, 50, 100)
	e.together(func(w *worker) {
		deferred, ran := 0, 0
		flush := func() {
			if d.Flush(); ran != deferred {
				e.failf("Flush returned after %d of %d callbacks", ran, deferred)
			}
		}
		write := func() {
			old := current.Swap(new(version))
			if !w.chance(deferring) && w.wait(d.Synchronize, d.SynchronizeContext) {
				old.retire(e)
				return
			}
			place := deferred
			deferred++
			w.count(deferredRetirement)
			d.Defer(func() {
				if ran != place {
					e.failf("callback %d ran in place %d", place, ran)
				}
				ran++
				old.retire(e)
			})
			if w.rand.IntN(e.ops) == 0 {
				flush()
			}
		}
		for i := range e.ops {
			if w.writes(i, mix) {
				write()
			} else {
				g := d.ReadLock()
				v := current.Load()
				if w.chance(5) {
					inner := d.ReadLock()
					current.Load().readAndUnlock(w, inner)
				}
				v.readAndUnlock(w, g)
			}
			w.step()
			w.pause()
		}
		flush()
	})
	d.Synchronize() // hangs if a reader is still counted
}

var errRefused = errors.New("refused on purpose")

func playValue(e *episode) {
	// Versions are numbered without gaps, unless Store is used too.
	storing, cleaned := oneOf(e.rand, 0, 0, 50), 0
	value := &rcu.Value[*version]{Cleanup: func(old *version) {
		if storing == 0 && old.number != cleaned {
			e.failf("version %d was cleaned up in place %d", old.number, cleaned)
		}
		cleaned++
		old.retire(e)
	}}
	show(e, value)
	value.Store(new(version))
	mix, writes := newMix(e), make([]int, e.goroutines)
	e.together(func(w *worker) {
		next := func(old *version) (*version, error) {
			if w.hold(); old.retired {
				e.failf("grace period: Update saw a retired version")
			}
			if w.chance(5) {
				return nil, errRefused
			}
			return &version{number: old.number + 1}, nil
		}
		for i := range e.ops {
			switch {
			case !w.writes(i, mix):
				v, g := value.Read()
				v.readAndUnlock(w, g)
			case w.chance(storing):
				value.Store(new(version))
				writes[w.id]++
			case value.Update(next) == nil:
				writes[w.id]++
			default:
				w.count(refusedUpdate)
			}
			w.step()
			w.pause()
		}
	})
	if value.Flush(); cleaned != sum(writes) || value.Load().retired {
		e.failf("conservation: %d versions were replaced, and %d cleaned up", sum(writes), cleaned)
	}
}

// playStack has each goroutine pop as often as it has pushed, and never more,
// so that no Pop may find the stack empty.
func playStack(e *episode) {
	s := new(rcu.Stack[*version])
	show(e, s)
	e.together(func(w *worker) {
		for i, owed := 0, 0; i < e.ops || owed > 0; i++ {
			switch {
			case owed == 0 || i < e.ops && w.chance(45):
				s.Push(&version{number: 1})
				owed++
			case w.chance(10):
				if _, ok := s.Find(func(v *version) bool { return v.number == 1 }); !ok {
					e.failf("conservation: Find saw none of the elements")
				}
			default:
				v, ok := s.Pop()
				if !ok {
					e.failf("conservation: Pop found the stack empty")
					return
				}
				v.retire(e)
				owed--
			}
			w.step()
			w.pause()
		}
	})
	if _, ok := s.Pop(); ok {
		e.failf("conservation: an element is left over")
	}
}
