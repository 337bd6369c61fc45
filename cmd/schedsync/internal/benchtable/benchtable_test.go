package benchtable

import (
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/benchtable/marking"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const output = "goos: linux\n" +
	"BenchmarkA-2   \t     100\t        12.5 ns/op\t  8 B/op\n" +
	"BenchmarkA/x=1 \tprinted\nlevel: too      10\t 2000 ns/op\r\n" +
	"no newlineBenchmarkB \t 5\t 3 ns/op\n" +
	"BenchmarkNoTime \t 5\t 7 widgets/op\nPASS\n"

func at(name string, ns float64) Time { return Time{Name: name, NsPerOp: ns} }

func TestParse(t *testing.T) {
	same := func(a, b Time) bool { return a.Name == b.Name && a.NsPerOp == b.NsPerOp }
	if got, want := Parse(output), []Time{at("A-2", 12.5), at("A/x=1", 2000), at("B", 3)}; !slices.EqualFunc(got, want, same) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRaw(t *testing.T) {
	const want = "goos: linux\nlocks: sync\n" +
		"BenchmarkA-2\t100\t        12.5 ns/op\t  8 B/op\n" +
		"BenchmarkA/x=1\t10\t 2000 ns/op\n" +
		"BenchmarkB\t5\t 3 ns/op\n\n"
	if got := Raw(output, "sync"); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestUnswapped(t *testing.T) {
	got := Unswapped(marking.Mark + "goos: linux\n" +
		"BenchmarkFirstRun \t 1\t 3 ns/op\n" +
		"BenchmarkNone \t 5\t 3 ns/op\n" +
		"BenchmarkLaterRun \t" + marking.Mark + " 5\t 3 ns/op\n" +
		"BenchmarkLast \t 5\t 3 ns/op\n" + marking.Mark + "PASS\n")
	if want := []string{"None", "Last"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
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
		unpaired := table.Add("p", []Time{at("A", 100), at("B", 8e6), at("C", 1)}, []Time{at("D", 1), at("B", 1e6), at("A", ns)})
		if !slices.Equal(unpaired, []string{"C", "D"}) {
			t.Errorf("unpaired: %q", unpaired)
		}
	}
	const want = "p sync schedsync ratio spread A 100 ns 50 ns 2.00x 0.50-4.00 ~ B 8 ms 1 ms 8.00x 8.00-8.00 geometric mean 4.00x 2.00-5.66 A ratio"
	if got := strings.Join(strings.Fields(table.String()), " "); !strings.HasPrefix(got, want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestFiguresAgree(t *testing.T) {
	type sides [2][]float64
	for name, c := range map[string]struct {
		rows      []sides // named A, B and so on
		unswapped []string
		want      string
	}{
		"the ratio is that of the times": {
			rows: []sides{{{400, 428, 900}, {420, 648, 700}}},
			want: "A 428 ns 648 ns 0.66x 0.66-1.29 ~ geometric mean 0.66x 0.66-1.29 ~ A ratio",
		},
		"the mean is within its spread": {
			rows: []sides{{{1, 4, 4}, {1, 1, 1}}, {{4, 1, 4}, {1, 1, 1}}, {{4, 4, 1}, {1, 1, 1}}},
			want: "geometric mean 4.00x 2.52-4.00 A ratio",
		},
		"a freak round": {
			rows: []sides{{{400, 2e9, 410}, {410, 407, 400}}},
			want: "A 410 ns 407 ns 1.01x unsteady ~ (sync: 400 ns to 2 s) geometric mean 1.01x unsteady ~ A ratio",
		},
		"a tiny ratio": {
			rows: []sides{{{4}, {1000}}},
			want: "A 4 ns 1 µs 0.0040x 0.0040-0.0040 ~",
		},
		"one is not swapped": {
			rows: []sides{{{9}, {1}}, {{2}, {1}}}, unswapped: []string{"A"},
			want: "A 9 ns 1 ns - not swapped B 2 ns 1 ns 2.00x 2.00-2.00 ~ geometric mean 2.00x",
		},
		"none is swapped": {
			rows: []sides{{{9}, {1}}}, unswapped: []string{"A"},
			want: "A 9 ns 1 ns - not swapped not swapped: the benchmark used no lock",
		},
	} {
		var table Table
		table.SetUnswapped("p", c.unswapped)
		for i, r := range c.rows {
			for round := range r[0] {
				name := string(rune('A' + i))
				table.Add("p", []Time{at(name, r[0][round])}, []Time{at(name, r[1][round])})
			}
		}
		if got := strings.Join(strings.Fields(table.String()), " "); !strings.Contains(got, c.want) {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}
