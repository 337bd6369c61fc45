package bench

import (
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestParse(t *testing.T) {
	got := Parse("goos: linux\n" +
		"BenchmarkA-2   \t     100\t        12.5 ns/op\t  8 B/op\n" +
		"BenchmarkA/x=1 \tprinted\nprinted too      10\t 2000 ns/op\r\n" +
		"no newlineBenchmarkB \t 5\t 3 ns/op\n" +
		"BenchmarkNoTime \t 5\t 7 widgets/op\nPASS\n")
	if want := []Time{{"A-2", 12.5}, {"A/x=1", 2000}, {"B", 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFilter(t *testing.T) {
	for pattern, want := range map[string]string{
		".":                 "^BenchmarkGet$",
		"Put":               "",
		"(Put|Get)/a[/|]/b": "^BenchmarkGet$/a[/|]/b",
		`Get/a|Put/b|t$/\|`: `^BenchmarkGet$/a|^BenchmarkGet$/\|`,
	} {
		if f, err := ParseFilter(pattern); err != nil || f.Only("BenchmarkGet") != want {
			t.Errorf("%s: got %q, %v; want %q", pattern, f.Only("BenchmarkGet"), err, want)
		}
	}
}

func TestTable(t *testing.T) {
	var table Table
	for _, ns := range []float64{200, 25, 50} {
		unpaired := table.Add("p", []Time{{"A", 100}, {"B", 8e6}, {"C", 1}}, []Time{{"D", 1}, {"B", 1e6}, {"A", ns}})
		if !slices.Equal(unpaired, []string{"C", "D"}) {
			t.Errorf("unpaired: %q", unpaired)
		}
	}
	const want = "p sync schedsync ratio spread A 100 ns 50 ns 2.00x 0.50-4.00 ~ B 8 ms 1 ms 8.00x 8.00-8.00 geometric mean 4.00x 2.00-5.66 A ratio"
	if got := strings.Join(strings.Fields(table.String()), " "); !strings.HasPrefix(got, want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
