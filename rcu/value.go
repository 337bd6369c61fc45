package rcu

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Value holds a T that readers use without waiting and writers replace. Each
// T that Store or Update publishes is called a version. Nobody may modify a
// version once it is published. The zero Value holds the zero T. A Value must
// not be copied after first use.
//
// Publishing a version synchronizes before any read that returns it.
type Value[T any] struct {
	// Cleanup, if set, is called once for each published version that is
	// replaced, after its last reader has left. Calls are made on another
	// goroutine, one at a time and oldest first. Set it before first use.
	Cleanup func(old T)

	current prim.Pointer[version[T]]
	domain  Domain
	writers writerLock
}

type version[T any] struct{ value T }

// Read begins a read section and returns the current version, which will not be
// cleaned up before the guard is unlocked.
func (v *Value[T]) Read() (T, Guard) {
	guard := v.domain.ReadLock()
	return v.Load(), guard
}

// Load returns the current version without beginning a read section. Cleanup
// may run on that version while the caller still uses it; use Read to prevent
// that.
func (v *Value[T]) Load() (value T) {
	if current := v.current.Load(); current != nil {
		annotate.Receive(current)
		value = current.value
	}
	return value
}

// Store makes value the current version. It does not wait for readers. Like
// [Domain.Defer], it may wait for Cleanup to catch up when a large backlog of
// old versions has built up.
func (v *Value[T]) Store(value T) {
	_ = v.Update(func(T) (T, error) { return value, nil }) // has no error to pass on
}

// Update calls next with the current version and publishes the result. If next
// returns an error, Update returns that error and nothing changes. Nothing
// changes if next panics, either.
//
// Only one Store or Update runs at a time, so next must not call them on v. The
// version passed to next is not cleaned up while next runs. If next returns
// that same version, it is published again and also passed to Cleanup, like any
// replaced version. To keep the current version, return an error.
func (v *Value[T]) Update(next func(current T) (T, error)) error {
	err := v.replace(next)
	if err == nil && v.Cleanup != nil {
		q := &v.domain.deferred
		q.lock.Lock()
		q.paceAndUnlock() // not in the writer's turn, which Cleanup may want
	}
	return err
}

func (v *Value[T]) replace(next func(T) (T, error)) error {
	v.writers.Lock()
	defer v.writers.Unlock()
	value, err := next(v.Load())
	if err != nil {
		return err
	}
	published := &version[T]{value}
	annotate.Publish(published)
	if v.Cleanup == nil {
		v.current.Store(published)
		return nil
	}
	// In one step, so that whoever sees the new version can Flush the old.
	q := &v.domain.deferred
	q.lock.Lock()
	defer q.lock.Unlock()
	if old := v.current.Swap(published); old != nil {
		v.domain.enqueue(func() { v.Cleanup(old.value) })
	}
	return nil
}

// Flush waits until the versions replaced so far have been cleaned up. Calling
// it inside a read section of v, or from Cleanup, is a deadlock.
func (v *Value[T]) Flush() { v.domain.Flush() }
