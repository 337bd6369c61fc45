package reports

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/finding"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A fakeSource takes a stack's first function for the name of its lock. Names that begin with std
// belong to the standard library.
type fakeSource struct{}

func (fakeSource) Function(f finding.Frame) locknames.Lock {
	pkg, _, _ := strings.Cut(f.Function, ".")
	lock := locknames.Lock{Name: f.Function, Package: "a.test/" + pkg, Origin: locknames.Own, Known: true}
	if strings.HasPrefix(lock.Name, "std") {
		lock.Origin = locknames.Standard
	}
	return lock
}

func (s fakeSource) Names(stacks [][]finding.Frame) (locks []locknames.Lock) {
	for _, stack := range stacks {
		locks = append(locks, s.Function(stack[0]))
	}
	return locks
}

func at(name string, line int) finding.Stack {
	return finding.Stack{Frames: []finding.Frame{{Function: name, File: "/repo/a b/p.go", Line: line}}}
}

func add(s *Set, kind finding.Kind, steps []finding.Step) {
	s.Add([]inbox.Finding{{Finding: finding.Finding{Kind: kind, Steps: steps}}}, fakeSource{})
}

// addCycle adds a cycle through the named locks, all of whose calls are on one line.
func addCycle(s *Set, line int, names ...string) {
	var steps []finding.Step
	for i := range 2 * len(names) {
		n := (i + 1) / 2 % len(names)
		steps = append(steps, finding.Step{Role: finding.Took + finding.Role(i%2), Lock: uint64(n + 1), Stack: at(names[n], line)})
	}
	add(s, finding.Cycle, steps)
}

// addHang adds a hang, each of whose steps is a goroutine, ? if it waits, a lock, and * for a cause.
func addHang(s *Set, kind finding.Kind, script string) {
	var steps []finding.Step
	for word := range strings.FieldsSeq(script) {
		name := strings.Trim(word[1:], "?*")
		step := finding.Step{Role: finding.Holds, Goroutine: uint64(word[0]), Lock: uint64(name[0]), Stack: at(name, len(script))}
		step.Cause, step.Shared = strings.HasSuffix(word, "*"), name == "r"
		if word[1] == '?' {
			step.Role = finding.Waits
		} else {
			step.Now = finding.Whereabouts{State: "select", Stack: at("p.now", 3)}
		}
		steps = append(steps, step)
	}
	add(s, kind, steps)
}

func parse(t *testing.T, text string) *IgnoreList {
	t.Helper()
	list := new(IgnoreList)
	if err := list.Parse("f", []byte(text)); err != nil {
		t.Fatal(err)
	}
	return list
}

// sum gives each report's line and number of cases, and then how many are ignored and hidden.
func sum(s *Set) (text string) {
	s.Result() // asking changes nothing
	result := s.Result()
	for _, r := range result.Reports {
		text += fmt.Sprintf("%s (%d); ", r.cases[0].ignoreLine(), len(r.cases))
	}
	return text + fmt.Sprint(result.Ignored, result.Standard)
}

func ExampleSet() {
	var s Set
	addCycle(&s, 10, "p.A.mu", "p.B.mu")
	addCycle(&s, 20, "p.B.mu", "p.A.mu")
	for _, r := range s.Result().Reports {
		headline, _, _ := strings.Cut(r.Text(), "\n")
		fmt.Println(headline)
	}
	// Output: schedsync: possible deadlock: locks are taken in a cyclic order: p.A.mu, p.B.mu
}

func TestCauses(t *testing.T) {
	for _, c := range []struct{ cycles, ignore, want string }{
		{"a b; b a; a b", "", "cycle a b (3); 0 0"},
		{"a a; a a a", "", "cycle a (2); 0 0"},
		{"a b; a c", "", "cycle a b (1); cycle a c (1); 0 0"},
		{"a c b; a b", "", "cycle a b (2); 0 0"},
		{"a b; a c b d", "", "cycle a b (1); cycle a b c d (1); 0 0"},
		{"a a; a b", "", "cycle a (1); cycle a b (1); 0 0"},
		{"a c b; a b", "cycle b, a", "cycle a b c (1); 1 0"},
		{"a b", "recursive-read a b\ncycle a", "cycle a b (1); 0 0"},
		{"std1 std2; std1 a std2", "", "cycle a std1 std2 (1); 0 1"},
	} {
		s := Set{Ignore: parse(t, c.ignore)}
		for i, cycle := range strings.Split(c.cycles, ";") {
			addCycle(&s, i, strings.Fields(cycle)...)
			addCycle(&s, i, strings.Fields(cycle)...)
		}
		if got := sum(&s); got != c.want {
			t.Errorf("%q, ignoring %q: %q; want %q", c.cycles, c.ignore, got, c.want)
		}
	}
}

func TestAnIgnoreLineAcceptsItsHangUnderAnyKindOrGrouping(t *testing.T) {
	const chain, circle, accepted = "1?a 2a 2?b* 3b*", "1?a* 2a* 2?b* 1b*", "1 0"
	for _, c := range []struct {
		kind               finding.Kind
		hang, ignore, want string
	}{
		{finding.LongWait, chain, "", "long-wait b (1); 0 0"},
		{finding.LongWait, chain, "long-wait a\nlong-wait b", accepted},
		{finding.LongWait, chain, "long-wait b", accepted},
		{finding.LongWait, chain, "long-wait a", "long-wait b (1); 0 0"},
		{finding.LongWait, "1?a 2a 2?b*", "long-wait a", accepted},
		{finding.LongWait, "1?a 2a 2?std* 3std*", "long-wait a", accepted},
		{finding.Stall, chain, "long-wait a\nstalled-grace-period b", accepted},
		{finding.Stuck, chain, "long-wait b", accepted},
		{finding.LongWait, chain, "stuck b", accepted},
		{finding.LongWait, circle, "long-wait a\nlong-wait b", accepted},
		{finding.LongWait, circle, "long-wait a", "long-wait a b (1); 0 0"},
		{finding.LongWait, circle, "cycle a b", "long-wait a b (1); 0 0"},
		{finding.Stuck, circle, "cycle a b", accepted},
		{finding.Stuck, "1?a* 1a*", "cycle a\nrecursive-read a", "stuck a (1); 0 0"},
		{finding.Stuck, "1?r* 1r*", "recursive-read r", accepted},
		{finding.Abandoned, "1a*", "long-wait a", accepted},
		{finding.Stuck, "1a*", "held-at-exit a", "stuck a (1); 0 0"},
	} {
		s := Set{Ignore: parse(t, c.ignore)}
		if addHang(&s, c.kind, c.hang); sum(&s) != c.want || c.want == accepted && s.Ignore.Unused() != nil {
			t.Errorf("%v %q, ignoring %q: %q, unused %q; want %q", c.kind, c.hang, c.ignore, sum(&s), s.Ignore.Unused(), c.want)
		}
	}
}

func TestAHangThatTurnsOutLongerIsOneReport(t *testing.T) {
	var s Set
	addHang(&s, finding.Stuck, "3b*")
	addHang(&s, finding.LongWait, "1?a* 2a*")
	addHang(&s, finding.LongWait, "1?a 2a 2?b* 3b*")
	if got := sum(&s); got != "long-wait b (3); 0 0" || len(s.Result().Reports[0].cases[0].Steps) != 4 {
		t.Error(got)
	}
}

func TestALineMayGiveThePackagesPath(t *testing.T) {
	s := Set{Ignore: parse(t, "cycle a.test/p.mu q.mu\ncycle b.test/p.mu p.other\n\nstuck x")}
	addCycle(&s, 1, "p.mu", "q.mu")
	addCycle(&s, 1, "p.mu", "p.other")
	if got := sum(&s) + fmt.Sprint(s.Ignore.Unused()); got != "cycle p.mu p.other (1); 1 0[f:2: cycle b.test/p.mu p.other f:4: stuck x]" {
		t.Error(got)
	}
}

func TestCyclesOfTypes(t *testing.T) {
	for nestings, want := range map[string]string{
		"a b; b a": "cycle a b (1); 0 0", "a a; a a a": "0 0", "g a b; g b a": "0 0", "a b; handed a; a handed": "0 0",
		"std1 std2; std2 std1": "0 0", "a std1; std1 std2; std2 a": "cycle a std1 std2 (1); 0 0",
	} {
		var all []inbox.Nesting
		for nesting := range strings.SplitSeq(nestings, ";") {
			var n inbox.Nesting
			for name := range strings.FieldsSeq(nesting) {
				n = append(n, inbox.Use{Place: &inbox.Place{Stack: at(name, len(all)), Unowned: name == "handed"}})
			}
			all = append(all, n)
		}
		var s Set
		if s.AddNestings(all, fakeSource{}); sum(&s) != want {
			t.Errorf("%s: %s, want %s", nestings, sum(&s), want)
		}
	}
}

// It would take many minutes if the time were quadratic.
func TestOneCauseAtVeryManyPlaces(t *testing.T) {
	const places = 30_000
	var s Set
	for line := range places {
		addCycle(&s, line, "a", "b")
	}
	if text := s.Result().Reports[0].Text(); !strings.Contains(text, fmt.Sprintf("and %d more places", places-1-maxCases)) {
		t.Error(text)
	}
}

func TestEachFormatHasTheHoldersPresentStack(t *testing.T) {
	var s Set
	addHang(&s, finding.LongWait, "1?a 2a 2?b* 3b*")
	var asJSON, asSARIF strings.Builder
	result := s.Result()
	locate := func(f finding.Frame) string { return strings.TrimPrefix(f.File, "/repo/") }
	if err := cmp.Or(result.WriteJSON(&asJSON), result.WriteSARIF(&asSARIF, locate)); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{result.Reports[0].Text(), asJSON.String(), asSARIF.String()} {
		if !strings.Contains(text, "p.now") || !strings.Contains(text, "long-wait b") {
			t.Error(text)
		}
	}
	var released struct {
		Reports []struct{ Cases [][]struct{ Lock string } }
	}
	if err := json.Unmarshal([]byte(asJSON.String()), &released); err != nil || fmt.Sprint(released) != "{[{[[{a} {a}] [{b} {b}]]}]}" {
		t.Errorf("a case is not a waiter and then its holders: %v, %v", released, err)
	}
	if text := asSARIF.String(); !strings.Contains(text, `"uri": "a%20b/p.go"`) || strings.Contains(text, "/repo") {
		t.Error(text)
	}
}

func TestIgnoreFileAsEditorsSaveIt(t *testing.T) {
	const plain = "# why\ncycle a lock_in_p.F\n"
	for _, text := range []string{
		plain, "\ufeff" + plain, strings.ReplaceAll(plain, "\n", "\r\n"), strings.ReplaceAll(plain, "\n", "\r"),
		"\n\tcycle\u00a0lock_in_p.F,  a # why",
		"\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00",
		"\xfe\xff\x00" + strings.Join(strings.Split(plain, ""), "\x00"),
	} {
		s := Set{Ignore: parse(t, text)}
		if addCycle(&s, 1, "a", "lock in p.F"); s.Result().Ignored != 1 {
			t.Errorf("%q ignores nothing", text)
		}
	}
	if err := new(IgnoreList).Parse("f", []byte("\r\ncycle # a b")); !strings.HasPrefix(fmt.Sprint(err), "f:2: cycle must") {
		t.Errorf("a line without locks gives %v", err)
	}
}
