package mutex

import (
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// On many cores a spinner is always there to stand in for the sleepers (M5).
func TestSpinnersStandBackOnceAWakeUpIsDue(t *testing.T) {
	testkit.Watchdog(t)
	var m Mutex
	var h history
	unlock := func() { m.Release((*Mutex).UnlockSlow, (*Mutex).UnlockLate) }
	m.Lock()
	join := testkit.LineUp(1, func(int) { m.Lock(); unlock() })
	for waits := range uint32(wakeEvery + 1) {
		h.waits.Set(waits + 1)
		w := waiter{m: &m}
		w.standIn(&h)
		if stands, want := w.role == spinning, waits+1 < wakeEvery; stands != want {
			t.Errorf("wait %d stands in: %t", waits+1, stands)
		}
		m.clear(w.role)
	}
	unlock()
	join()
	if m != (Mutex{}) {
		t.Errorf("the idle lock is %+v", &m)
	}
}
