package scenario

import (
	"reflect"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEveryFeatureRuns(t *testing.T) {
	for _, s := range []Spec{
		{Kind: Mutex, Locks: 2, InnerLocks: 1, Pause: Yield, Bound: true},
		{Kind: Mutex, FanOut: 3, RequestOps: 2, Pause: Block, Context: true},
		{Kind: Mutex, Locks: 1, Bursts: true, RequestOps: 2, Pause: Syscall, Bound: true},
		{Kind: RWMutex, WriteEvery: 3, Locks: 2, InnerLocks: 2, Pause: Sleep, PauseEvery: 50, ProfileRate: 1},
		{Kind: RWMutex, WriteEvery: 3, FanOut: 2, Bursts: true, RequestOps: 2, Context: true},
		{Kind: Queue, Locks: 2, Capacity: 1, Producers: 1, Context: true},
		{Kind: Broadcast, Locks: 2, Bystanders: measure.Bystanders{Count: 1, Slice: time.Microsecond}},
	} {
		s.Goroutines = 7
		for _, side := range []Side{Sync, Schedsync, Semaphore} {
			if s.Kind.UsesCond() && side.newCond == nil {
				continue
			}
			for _, m := range []measure.Mode{measure.Untimed, measure.Timed} {
				got, err := measure.Run(func() measure.Workload { return s.Build(side) }, 2, time.Millisecond, m)
				if err != nil {
					t.Fatalf("%s, %v: %v", side.Name, s, err)
				}
				if m == measure.Untimed && got.Waits.Quantile(1) != 0 {
					t.Errorf("%s, %v: a throughput run timed its waits", side.Name, s)
				}
			}
		}
	}
}

func TestSidesShareALayout(t *testing.T) {
	for _, side := range []Side{Sync, Schedsync} {
		for _, newLock := range []func() lock{side.newMutex, side.newRWMutex} {
			for _, l := range (&program{newLock: newLock}).newLocks(8) {
				data, mu := reflect.ValueOf(l.data).Pointer(), reflect.ValueOf(l.mu).Pointer()
				if data%measure.LinePair != 0 || mu != data+16 {
					t.Fatalf("%T is at %#x and its data at %#x", l.mu, mu, data)
				}
			}
		}
	}
}

func TestLostCountIsCaught(t *testing.T) {
	p := &program{outer: []lock{Sync.newMutex()}, callers: make([]caller, 1)}
	p.callers[0].write(p.outer[0].data)
	if err := p.finish(1); err != nil {
		t.Fatal(err)
	}
	p.outer[0].data.ended--
	if p.finish(1) == nil {
		t.Error("a lost count went unnoticed")
	}
}
