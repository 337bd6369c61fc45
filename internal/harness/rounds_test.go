package harness

import (
	"errors"
	"reflect"
	"slices"
	"testing"
)

func TestSidesTakeTurnsToGoFirst(t *testing.T) {
	var r Rounds[int]
	runs := 0
	count := func(int) (int, error) { runs++; return runs, nil }
	if err := errors.Join(r.Play(1, 3, count), r.Play(3, 3, count)); err != nil {
		t.Fatal(err)
	}
	if want := (Rounds[int]{{1, 2, 3}, {6, 4, 5}, {8, 9, 7}, {10, 11, 12}}); !reflect.DeepEqual(r, want) {
		t.Errorf("the runs were made in the order %v, want %v", r, want)
	}
}

func TestAFailedRunEndsPlayAndDropsItsRound(t *testing.T) {
	var r Rounds[int]
	broken, runs := errors.New("broken"), 0
	err := r.Play(5, 2, func(int) (int, error) {
		if runs++; runs == 4 {
			return 0, broken
		}
		return runs, nil
	})
	if !errors.Is(err, broken) || runs != 4 || len(r) != 1 {
		t.Errorf("error %v after %d runs, with the rounds %v", err, runs, r)
	}
}

func TestRatiosPairTheRounds(t *testing.T) {
	r := Rounds[float64]{{10, 20}, {20, 200}, {100, 200}}
	if got, want := r.Ratios(1, 0, Itself), (Series{2, 10, 2}); !slices.Equal(got, want) {
		t.Errorf("ratios %g, want %g", []float64(got), []float64(want))
	}
	if got := r.Figures(0, Itself).Median(); got != 20 {
		t.Errorf("the first side's median is %v, want 20", got)
	}
}
