package detect

import (
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/finding"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// Nothing here calls Start, so the tests stand in for the timer.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestWaitInABubbleGetsTheWholeLimit(t *testing.T) {
	var s Slot
	synctest.Test(t, func(*testing.T) {
		s.Result(0, true)
		s.Request(0)
		for period, want := range []int{0, 0, 0, 0, 1, 0} {
			if got := len(tick()); got != want {
				t.Errorf("%d reports after %d periods, want %d", got, period, want)
			}
		}
		s.Result(0, false)
		s.Release()
	})
	if s != (Slot{}) || besieged.size != 0 {
		t.Errorf("left behind: %+v and %d waits", s, besieged.size)
	}
}

// Each letter of a script is an event, and a dot is a tick that must report nothing.
func TestSieges(t *testing.T) {
	for name, script := range map[string]string{
		"callers give up in turn":            "L g. g. g. g. g! g.",
		"with pauses":                        "L g. . g. . g!",
		"one gives up, and none follows":     "L g. . . . . . .",
		"the next comes much later":          "L g. . . . g. g. .",
		"a release starts afresh":            "L g. g. g. UL g. g. g. g. g!",
		"tries are no waits":                 "L t. t. t. t. t. t.",
		"one reader stays as others pass":    "R gr. gr. gr. gr. gr!",
		"readers pass one that stays":        "R r. r. r. r. r. r.",
		"permits are never released":         "P P p. p. p. p. p!",
		"one permit of two is released once": "P P p. p. p. Q p. p. p. p. p!",
	} {
		s, held := new(Slot), 0
		for i, event := range script {
			switch event {
			case 'L':
				s.Took(0)
			case 'R':
				s.Took(finding.Shared)
			case 'U':
				s.Release()
			case 'r':
				testkit.Go(func() { s.Request(finding.Shared); s.Result(finding.Shared, true); s.Release() })()
			case 'g':
				testkit.Go(func() { s.Request(finding.Bounded); s.Result(0, false) })()
			case 't':
				s.Result(0, false)
			case 'P':
				s.TookPermits(1)
			case 'Q':
				s.ReleasePermits(1)
			case 'p':
				s.RequestPermits()
				s.Result(0, false)
			case '.', '!':
				if found := tick(); (len(found) == 1) != (event == '!') || len(found) == 1 && len(found[0].steps) != 1+held {
					t.Errorf("%s: after %q, found %v", name, script[:i+1], found)
				}
			}
			held = 0
			if r := s.find(); r != nil {
				held = r.holds.size
			}
		}
		s.find().clear()
	}
}

func TestPermitsShowWhereTheMissingOnesWereTaken(t *testing.T) {
	s := new(Slot)
	testkit.Go(func() { s.TookPermits(3) })() // lost
	for range 2 * maxPermitHolds {
		testkit.Go(func() { s.TookPermits(2) })()
	}
	if size := s.find().holds.size; size != maxPermitHolds {
		t.Errorf("%d holds are kept", size)
	}
	s.ReleasePermits(4 * maxPermitHolds)
	s.TookPermits(5)
	s.ReleasePermits(5)
	left := int64(0)
	for _, h := range oldestFirst(s.find().holds) {
		if left += h.permits; h.goroutine == goroutineID() {
			t.Error("the caller's own permits are left")
		}
	}
	if s.ReleasePermits(3); left != 3 || *s != (Slot{}) {
		t.Errorf("%d permits were left, and then %+v", left, s.find())
	}
}
