package wait

import "github.com/schedsync-go/schedsync/internal/prim"

// A List is a line of waiters. Its owner provides the lock, which is called its guard.
type List struct {
	head, tail prim.Cell[*Waiter]
	length     prim.Cell[int]
}

// Len returns the number of waiters.
func (l *List) Len() int { return l.length.Get() }

// Front returns the first waiter, or nil.
func (l *List) Front() *Waiter { return l.head.Get() }

// Next returns the waiter behind w, or nil.
func (w *Waiter) Next() *Waiter { return w.next.Get() }

// Join gives the caller the last place. It must then unlock the guard and call Sleep.
func (l *List) Join() *Waiter { return l.JoinBefore(nil) }

// JoinBefore is Join for the place before next, where nil is the end.
func (l *List) JoinBefore(next *Waiter) *Waiter {
	w := waiters.Get()
	l.insert(w, next)
	return w
}

// Adopt moves w, which is in a list with the same guard, to the place before next.
func (l *List) Adopt(w, next *Waiter) { l.insert(w.list.Get().Pick(w), next) }

func (l *List) insert(w, next *Waiter) {
	prev := l.tail.Get()
	if next != nil {
		prev = next.prev.Get()
	}
	l.link(prev, w)
	l.link(w, next)
	w.list.Set(l)
	l.length.Set(l.Len() + 1)
}

// link makes neighbours of a and b, where nil is the end of the list.
func (l *List) link(a, b *Waiter) {
	if a == nil {
		l.head.Set(b)
	} else {
		a.next.Set(b)
	}
	if b == nil {
		l.tail.Set(a)
	} else {
		b.prev.Set(a)
	}
}

// Pick takes w out and returns it. The caller must wake it, best after unlocking the guard.
func (l *List) Pick(w *Waiter) *Waiter {
	l.link(w.prev.Get(), w.next.Get())
	w.prev.Set(nil)
	w.next.Set(nil)
	w.list.Set(nil)
	l.length.Set(l.Len() - 1)
	return w
}

// PickFront picks the first waiter, or returns nil.
func (l *List) PickFront() *Waiter {
	if w := l.Front(); w != nil {
		return l.Pick(w)
	}
	return nil
}

// PickAll picks all waiters.
func (l *List) PickAll() (b Batch) {
	for l.Len() > 0 {
		b.Add(l.PickFront())
	}
	return b
}
