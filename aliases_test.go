package schedsync_test

import (
	"reflect"
	"sync"
	"testing"

	"github.com/schedsync-go/schedsync"
)

func TestAliasesAreTheTypesOfSync(t *testing.T) {
	for ours, theirs := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[schedsync.Locker]():    reflect.TypeFor[sync.Locker](),
		reflect.TypeFor[schedsync.Map]():       reflect.TypeFor[sync.Map](),
		reflect.TypeFor[schedsync.Once]():      reflect.TypeFor[sync.Once](),
		reflect.TypeFor[schedsync.Pool]():      reflect.TypeFor[sync.Pool](),
		reflect.TypeFor[schedsync.WaitGroup](): reflect.TypeFor[sync.WaitGroup](),
	} {
		if ours != theirs {
			t.Errorf("%v is not %v", ours, theirs)
		}
	}
}

func TestOnceForwardersCallOnce(t *testing.T) {
	calls := 0
	next := func() int { calls++; return calls }
	none := schedsync.OnceFunc(func() { next() })
	one := schedsync.OnceValue(next)
	two := schedsync.OnceValues(func() (int, string) { return next(), "b" })
	for range 2 {
		none()
		a := one()
		if b, s := two(); a != 2 || b != 3 || s != "b" || calls != 3 {
			t.Errorf("got %d, %d and %q after %d calls", a, b, s, calls)
		}
	}
}
