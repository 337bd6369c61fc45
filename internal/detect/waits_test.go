package detect

import (
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"
)

// Nothing here calls Start, so the tests stand in for the timer.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestWaitInABubbleGetsTheWholeLimit(t *testing.T) {
	var s Slot
	synctest.Test(t, func(*testing.T) {
		s.Result(false, true)
		s.Request(false, false)
		for period, want := range []int{0, 0, 0, 0, 1, 0} {
			if got := len(longWaits()); got != want {
				t.Errorf("%d reports after %d periods, want %d", got, period, want)
			}
		}
		s.Result(false, false)
		s.Release()
	})
	if s != (Slot{}) || waits.size != 0 {
		t.Errorf("left behind: %+v and %d waits", s, waits.size)
	}
}
