package harness

import (
	"math"
	"testing"
)

func TestSeriesPrintsItsMedianAndRange(t *testing.T) {
	for want, s := range map[string]Series{
		"2.00× (1.00–9.00)":     {9, 1, 2},
		"3.00× (1.00–9.00)":     {9, 1, 2, 4},
		"1.50× (1.00–2.00)":     {math.NaN(), 2, 1},
		"0.020× (0.0040–0.036)": {0.004, 0.036},
		"7.00×":                 {7},
		Blank:                   {math.NaN(), math.NaN()},
	} {
		if got := s.String(); got != want {
			t.Errorf("%g prints as %q, want %q", []float64(s), got, want)
		}
	}
}

func TestGeomean(t *testing.T) {
	if got := (Series{0.5, math.NaN(), 8}).Geomean(); math.Abs(got-2) > 1e-9 || math.IsNaN(got) {
		t.Errorf("the mean of 0.5 and 8 is %v", got)
	}
	if got := (Series{}).Geomean(); !math.IsNaN(got) {
		t.Errorf("the mean of nothing is %v", got)
	}
}

func TestSpans(t *testing.T) {
	for x, want := range map[float64]bool{0.9: false, 1: true, 2: true, 2.1: false} {
		if got := (Series{2, 1}).Spans(x); got != want {
			t.Errorf("1 to 2 spans %v: %t", x, got)
		}
	}
}

func TestNanoseconds(t *testing.T) {
	for ns, want := range map[float64]string{0: Blank, math.NaN(): Blank, 7: "7.00 ns", 125: "125 ns", 999.7: "1.00 µs", -12.34e6: "-12.3 ms"} {
		if got := Nanoseconds(ns); got != want {
			t.Errorf("Nanoseconds(%v) = %q, want %q", ns, got, want)
		}
	}
}
