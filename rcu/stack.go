package rcu

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Stack is a last-in, first-out stack that many goroutines may use at once.
// It takes no lock, so a goroutine that stalls delays no other, and each
// operation takes effect at one instant during its call (it is linearizable).
// The zero value is empty. A Stack must not be copied after first use.
//
// A Push synchronizes before any Pop or Find that sees its element.
type Stack[T any] struct {
	top prim.Pointer[node[T]]
}

// A node never changes once pushed, and is never reused. The garbage collector
// is its grace period: while anyone can still compare or follow a pointer to
// it, its address cannot come back, so a one-word CAS is free of ABA.
type node[T any] struct {
	value T
	below *node[T]
}

// Push puts value on top.
func (s *Stack[T]) Push(value T) {
	n := &node[T]{value: value}
	for {
		below := s.top.Load()
		n.below = below
		annotate.Publish(n)
		if s.top.CompareAndSwap(below, n) {
			return
		}
	}
}

// Pop removes and returns the top element. If the stack is empty, ok is false.
func (s *Stack[T]) Pop() (value T, ok bool) {
	for n := s.top.Load(); n != nil; n = s.top.Load() {
		annotate.Receive(n)
		if s.top.CompareAndSwap(n, n.below) {
			return n.value, true
		}
	}
	return value, false
}

// Find returns the topmost element for which match returns true. If there is
// none, ok is false. It searches the stack as it was at one instant during the
// call, so it may see an element that has since been popped. It delays no other
// operation.
func (s *Stack[T]) Find(match func(T) bool) (value T, ok bool) {
	for n := s.top.Load(); n != nil; n = n.below {
		annotate.Receive(n)
		if match(n.value) {
			return n.value, true
		}
	}
	return value, false
}
