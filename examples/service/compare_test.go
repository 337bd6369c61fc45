package main

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// staleStore acknowledges a Put over an existing key but keeps the old value.
type staleStore struct{ *cache }

func (s staleStore) Put(ctx context.Context, key string, value []byte) (bool, error) {
	if e, ok := s.lru.entries[key]; ok {
		value = e.value
	}
	return s.cache.Put(ctx, key, value)
}

// amnesicStore never admits that a deleted key was there.
type amnesicStore struct{ *cache }

func (s amnesicStore) Delete(ctx context.Context, key string) (bool, error) {
	_, err := s.cache.Delete(ctx, key)
	return false, err
}

// lossyStore loses increments, as a lock without exclusion would.
type lossyStore struct{ *cache }

func (s lossyStore) Get(ctx context.Context, key string) ([]byte, bool, error) {
	s.counts.Hits = 0
	return s.cache.Get(ctx, key)
}

func TestLoadCatchesWrongAnswers(t *testing.T) {
	for name, wrap := range map[string]func(*cache) store{
		"stale value":    func(c *cache) store { return staleStore{c} },
		"wrong status":   func(c *cache) store { return amnesicStore{c} },
		"lost increment": func(c *cache) store { return lossyStore{c} },
	} {
		c := newCache(syncLock.newLock(), defaultCapacity)
		const requests = 1000 // one stride, which is sent however short the run
		if _, err := measure(t.Context(), c, []*client{newClient(0, wrap(c), cacheWriteEvery)}, 0, requests); !errors.Is(err, errWrongAnswer) {
			t.Errorf("%s: measure = %v, want %v", name, err, errWrongAnswer)
		}
	}
}

func TestEachSideHasItsOwnLock(t *testing.T) {
	s := series{measure: func(_ context.Context, kind lockKind, _ plan) (sample, error) {
		return sample{rate: map[string]float64{syncLock.name: 1, schedsyncLock.name: 2}[kind.name]}, nil
	}}
	if err := s.addRound(t.Context(), plan{}); err != nil || s.ratios(rate).Median() != 2 {
		t.Errorf("the ratio is %v (error: %v), want 2", s.ratios(rate), err)
	}
}

func seriesOf(syncRate float64, ratios ...float64) *series {
	s := new(series)
	for _, r := range ratios {
		s.rounds = append(s.rounds, []sample{syncSide: {rate: syncRate}, schedsyncSide: {rate: r * syncRate}})
	}
	return s
}

func TestConclusionFollowsTheFigures(t *testing.T) {
	direct := seriesOf(1e6, 0.7, 0.8, 0.9)
	for _, tc := range []struct {
		name     string
		overHTTP *series
		want     string
		hidden   bool
	}{
		{"rounds disagree", seriesOf(1e4, 0.9, 1.1, 1.2), "only 1.0% of a request", true},
		{"tiny gap", seriesOf(1e4, 1.01, 1.02, 1.03), "Over HTTP, these runs do not tell", true},
		{"unexplained gap", seriesOf(1e4, 1.1, 1.2, 1.3), "may be noise", false},
		{"real gap", seriesOf(5e5, 1.2, 1.4), "Over HTTP, schedsync serves 1.30 times", false},
		{"equal locks", seriesOf(5e5, 0.9, 1.1), "is 50.0% of a request", false},
	} {
		got := conclude(tc.overHTTP, direct)
		if !strings.Contains(got, "directly, schedsync serves 0.80 times") || !strings.Contains(got, tc.want) ||
			strings.Contains(got, "HTTP hides the lock") != tc.hidden {
			t.Errorf("%s: want %q and hidden = %t in:\n%s", tc.name, tc.want, tc.hidden, got)
		}
	}
}

func TestReportAdmitsAReadMostlyLoss(t *testing.T) {
	const want = "directory, called directly, schedsync serves 0.50 times"
	if out := report(seriesOf(1e4, 1), seriesOf(1e6, 2), seriesOf(1e6, 0.5)); !strings.Contains(out, want) {
		t.Errorf("want %q in:\n%s", want, out)
	}
}

func TestUnmeasuredFiguresAreMarked(t *testing.T) {
	out := report(seriesOf(1e4, 1), seriesOf(1e6, 1), seriesOf(1e6, 1))
	const want = 3 * 3 * 3 // series, rows without figures, columns
	if got := strings.Count(out, " "+harness.Blank); got != want {
		t.Errorf("%q appears %d times, want %d, in:\n%s", harness.Blank, got, want, out)
	}
}

func TestPercentile(t *testing.T) {
	for n, want := range map[time.Duration]time.Duration{1: 1, 99: 99, 100: 99, 101: 100, 1000: 990} {
		var values []time.Duration
		for v := n; v > 0; v-- {
			values = append(values, v)
		}
		if got := percentile(values, 99); got != want {
			t.Errorf("p99 of 1 to %d = %d, want %d", n, got, want)
		}
	}
}
