package harness

import (
	"fmt"
	"math"
	"strings"
)

// Blank stands for a figure that does not apply or was not measured.
const Blank = "-"

// Decimal formats x with two decimals, or as many as it takes to show two digits.
func Decimal(x float64) string {
	decimals := 2
	if 0 < x && x < 0.1 {
		decimals = 1 - int(math.Floor(math.Log10(x)))
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

// Ratio formats a ratio, or NaN as Blank.
func Ratio(x float64) string {
	if math.IsNaN(x) {
		return Blank
	}
	return Decimal(x) + "×"
}

// Percent formats a share, or NaN as Blank.
func Percent(x float64) string {
	if math.IsNaN(x) {
		return Blank
	}
	return fmt.Sprintf("%.1f%%", 100*x)
}

// Rate formats a number of events a second, or zero or NaN as Blank.
func Rate(perSecond float64) string { return scaled(perSecond, "", " k", " M", " G") }

// Nanoseconds formats a duration, or zero or NaN as Blank.
func Nanoseconds(ns float64) string { return scaled(ns, " ns", " µs", " ms", " s") }

// scaled gives x to three digits, in the first of units that fits. Each unit is a
// thousand times the one before.
func scaled(x float64, units ...string) string {
	if x == 0 || math.IsNaN(x) {
		return Blank
	}
	for math.Abs(x) >= 999.5 && len(units) > 1 {
		x, units = x/1000, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", x), ".") + units[0]
}
