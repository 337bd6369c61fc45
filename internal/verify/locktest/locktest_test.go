package locktest_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/locktest"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A model is the plainest lock that keeps the contracts: a flag and a line.
type model struct {
	observed annotate.Lock
	key      prim.Word
	held     prim.Cell[bool]
	mode     wait.Mode
}

func (m *model) Lock()         { m.lock(true, nil) }
func (m *model) TryLock() bool { return m.lock(false, nil) }

func (m *model) TryLockFor(d time.Duration) bool {
	return m.TryLock() || d > 0 && m.lock(true, prim.After(d))
}

func (m *model) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && m.lock(true, prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

func (m *model) lock(patient bool, limit *prim.Limit) bool {
	q := wait.Lock(&m.key)
	if held := m.held.Get(); !held || !patient {
		m.held.Set(true)
		q.Unlock()
		return m.observed.Tried(annotate.Exclusive, !held)
	}
	mode := m.mode
	mode.Limit = limit
	return m.observed.Tried(annotate.Exclusive, q.Sleep(mode))
}

func (m *model) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	q := wait.Lock(&m.key)
	held, next := m.held.Get(), q.PickFront()
	m.held.Set(next != nil)
	q.Unlock()
	if !held {
		panic("unlock of unlocked model")
	}
	if next != nil {
		next.Wake()
	}
}

func TestModelPasses(t *testing.T) {
	for _, mode := range []wait.Mode{{Durable: true}, {Parking: preempt.Thread}} {
		t.Run(mode.Parking.String(), func(t *testing.T) {
			locktest.Run(t, locktest.Lock{
				New:     func() locktest.Locker { return &model{mode: mode} },
				Parking: mode.Parking,
				Durable: mode.Durable,
				FIFO:    true,
			})
		})
	}
}

// A sieve lets everybody in.
type sieve struct{}

func (sieve) Lock()         {}
func (sieve) TryLock() bool { return true }
func (sieve) Unlock()       {}

func TestStressCatchesASieve(t *testing.T) {
	testkit.FailsInChild(t, func() { locktest.Stress(t, sieve{}, 4, 100) }, "did not exclude")
}

// A description like this one goes to Run.
func ExampleLock() {
	lock := locktest.Lock{
		New:  func() locktest.Locker { return new(model) },
		FIFO: true,
	}
	l := lock.New()
	fmt.Println(l.TryLock(), l.TryLock())
	// Output: true false
}
