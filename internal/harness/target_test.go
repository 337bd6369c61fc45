package harness

import (
	"errors"
	"io"
	"log"
	"math"
	"slices"
	"strings"
	"testing"
)

var quiet = log.New(io.Discard, "", 0)

// A script is the figure of a trial's first measurement, and of its second.
type script [2]float64

// fakeCases returns cases named a, b and so on. Each adds its name to again when it
// is measured again.
func fakeCases(t *testing.T, again *string, scripts ...script) (cases []Case) {
	t.Helper()
	for i, s := range scripts {
		name := string(rune('a' + i))
		trial, err := Try(1, func(rounds int) (Series, error) {
			if rounds == 1 {
				return Series{s[0]}, nil
			}
			*again += name
			return Series{s[1] / 2, s[1], s[1] * 2}, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, trial.Case(name, slices.Clone))
	}
	return cases
}

func TestJudge(t *testing.T) {
	nan := math.NaN()
	for name, tc := range map[string]struct {
		goal            Goal
		scripts         []script
		again, measured string
		met             bool
	}{
		"the limit itself is enough":   {EachAtLeast(1), []script{{2, 0}, {1, 0}}, "", "1× (b, rounds 1.00–1.00)", true},
		"a suspect is cleared":         {EachAtLeast(1), []script{{2, 0}, {0.5, 1.5}}, "b", "1.5× (b, rounds 0.75–3.00)", true},
		"a miss stands":                {EachAtLeast(1), []script{{0.5, 0.998}, {2, 0}}, "a", "0.998× (a, rounds 0.50–2.00)", false},
		"a ceiling is exceeded":        {EachAtMost(2), []script{{1, 9}, {3, 4}}, "b", "4× (b, rounds 2.00–8.00)", false},
		"a narrow pass is doubted":     {EachAtLeast(1).Doubting(2), []script{{1.5, 0.5}, {2, 0}}, "a", "0.5× (a, rounds 0.25–1.00)", false},
		"a mean carries a poor case":   {MeanAtLeast(1.5), []script{{0.5, 0}, {8, 0}}, "", "2× (cases 0.50–8.00)", true},
		"a mean suspects every case":   {MeanAtLeast(3), []script{{0.5, 2}, {8, 2}}, "ab", "2× (cases 2.00–2.00)", false},
		"a mean is cleared":            {MeanAtMost(1.5), []script{{1, 1}, {4, 1}}, "ab", "1× (cases 1.00–1.00)", true},
		"an unknown case is a miss":    {EachAtMost(2), []script{{1, 1}, {nan, nan}}, "b", "unknown (b, rounds -)", false},
		"and makes a mean unknown too": {MeanAtLeast(1), []script{{2, 2}, {nan, nan}}, "ab", "unknown (cases 2.00–2.00)", false},
	} {
		var again string
		verdicts, err := Judge([]Target{{About: "speed", Goal: tc.goal, Cases: fakeCases(t, &again, tc.scripts...)}}, quiet)
		if v := verdicts[0]; again != tc.again || v.Measured != tc.measured || v.Met != tc.met {
			t.Errorf("%s: %+v, after measuring %q again; want %s, %t, %q", name, v, again, tc.measured, tc.met, tc.again)
		}
		if tc.met && err != nil || !tc.met && !errors.Is(err, ErrMissed) {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
}

func TestTargetsShareASecondMeasurementButAMeanIsNotRaisedByIt(t *testing.T) {
	var again string
	cases := fakeCases(t, &again, script{1, 4}, script{4, 4})
	verdicts, err := Judge([]Target{
		{About: "cleared", Goal: EachAtLeast(2), Cases: cases},
		{About: "not run", Goal: EachAtLeast(2)},
		{About: "too slow", Goal: EachAtMost(0.5), Cases: cases[:1], Unit: " ms"},
		{About: "mean", Goal: MeanAtLeast(1), Cases: cases},
	}, quiet)
	want := []Verdict{
		{"cleared", "≥ 2×", "4× (a, rounds 2.00–8.00)", true},
		{"too slow", "≤ 0.5 ms", "4 ms (a, rounds 2.00–8.00)", false},
		{"mean", "≥ 1×", "2× (cases 1.00–4.00)", true},
	}
	if again != "a" || !slices.Equal(verdicts, want) {
		t.Errorf("%+v, after measuring %q again; want %+v", verdicts, again, want)
	}
	if err == nil || !strings.Contains(err.Error(), "too slow") || strings.Contains(err.Error(), "cleared") {
		t.Errorf("the error is %v; it should name only the missed target", err)
	}
}

func TestAFailedSecondMeasurementIsNoVerdict(t *testing.T) {
	broken := errors.New("broken")
	trial, err := Try(2, func(rounds int) (Series, error) {
		if rounds == 5 {
			return nil, broken
		}
		return Series{1}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	verdicts, err := Judge([]Target{{Goal: EachAtLeast(2), Cases: []Case{trial.Case("a", slices.Clone)}}}, quiet)
	if verdicts != nil || !errors.Is(err, broken) {
		t.Errorf("got %+v, %v; want only the measurement's error", verdicts, err)
	}
}
