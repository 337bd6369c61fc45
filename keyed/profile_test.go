package keyed_test

import (
	"runtime"
	"runtime/pprof"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func profile(t *testing.T, name string, debug int) string {
	var out strings.Builder
	if err := pprof.Lookup(name).WriteTo(&out, debug); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

//go:noinline
func profiledHolder(l locker[int]) { l.Unlock(1) }

//go:noinline
func profiledWaiter(l locker[int]) { nest(l, 1) }

//go:noinline
func holderBeforeContext(l locker[int]) { l.Unlock(1) }

func TestCancellableWaitsShowInTheMutexProfile(t *testing.T) {
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(1))
	both(t, func(t *testing.T, l locker[int]) {
		l.Lock(1)
		join := testkit.Go(func() { _ = l.LockContext(t.Context(), 1) })
		testkit.Asleep(1)
		holderBeforeContext(l)
		join()
		l.Unlock(1)
		mustBlame(t, "mutex", "holderBeforeContext")
	})
}

// mustBlame looks for a record with function and a method of the type that t is named after.
func mustBlame(t *testing.T, name, function string) {
	t.Helper()
	method := "keyed.(*" + t.Name()[strings.LastIndex(t.Name(), "/")+1:] + "["
	for record := range strings.SplitSeq(profile(t, name, 1), "\n\n") {
		if strings.Contains(record, function) && strings.Contains(record, method) {
			return
		}
	}
	t.Errorf("the %s profile does not show %s calling %s", name, function, method)
}

func TestWaitsShowInProfiles(t *testing.T) {
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(1))
	runtime.SetBlockProfileRate(1)
	defer runtime.SetBlockProfileRate(0)
	both(t, func(t *testing.T, l locker[int]) {
		l.Lock(1)
		join := testkit.Go(func() { profiledWaiter(l) })
		testkit.Asleep(1)
		profiledHolder(l)
		join()
		mustBlame(t, "mutex", "profiledHolder")
		mustBlame(t, "block", "profiledWaiter")
	})
}
