//go:build schedsync_debug

package deadlock_test

import (
	"context"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/deadlock"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func TestUpgradableLocksAreWatched(t *testing.T) {
	got := listen(t)
	var rw schedsync.RWMutex
	var outer schedsync.Mutex
	outer.Lock()
	rw.UpgradableRLock()
	rw.Upgrade()
	rw.Unlock()
	outer.Unlock()
	if len(got) != 0 {
		t.Fatal("an upgrade is reported")
	}
	rw.UpgradableRLock()
	nest(&outer)
	rw.UpgradableRUnlock()
	got.await(t, deadlock.Cycle)
}

func TestGuardedIsWatched(t *testing.T) {
	got := listen(t)
	var a, b schedsync.Guarded[int]
	a.Do(func(*int) { b.Do(func(*int) {}) })
	b.Read(func(*int) { _ = a.When(t.Context(), func(*int) bool { return true }, func(*int) {}) })
	if text := got.await(t, deadlock.Cycle); !strings.Contains(text, "TestGuardedIsWatched") {
		t.Errorf("the report does not name the caller:\n%s", text)
	}
}

func TestAFailedUpgradeLeavesItsLockWatched(t *testing.T) {
	got := listen(t)
	var rw schedsync.RWMutex
	var other schedsync.Mutex
	nest(&other, &rw)
	testkit.Go(rw.RLock)()
	rw.UpgradableRLock()
	ctx, cancel := context.WithCancel(t.Context())
	cancelled := testkit.Go(func() {
		testkit.Eventually("readers to be shut out", func() bool {
			open := rw.TryRLock()
			if open {
				rw.RUnlock()
			}
			return !open
		})
		cancel()
	})
	if rw.UpgradeContext(ctx) == nil {
		t.Fatal("upgraded beside a reader")
	}
	cancelled()
	nest(&other)
	got.await(t, deadlock.Cycle)
	rw.UpgradableRUnlock()
	rw.RUnlock()
}
