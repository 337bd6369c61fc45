package reports

import (
	"fmt"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/detect"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// addCycle adds a cycle through the named locks, all of whose calls are on one line.
// Those whose names begin with std belong to the standard library.
func addCycle(s *Set, line int, names ...string) {
	f := inbox.Finding{Kind: detect.Cycle}
	var locks []locknames.Lock
	for i := range 2 * len(names) {
		n := (i + 1) / 2 % len(names)
		f.Calls = append(f.Calls, inbox.Call{Lock: uint64(n), Stack: []locknames.Frame{{Function: "p.F", File: "p.go", Line: line}}})
		lock := locknames.Lock{Name: names[n], Origin: locknames.Own, Known: true}
		if strings.HasPrefix(lock.Name, "std") {
			lock.Origin = locknames.Standard
		}
		locks = append(locks, lock)
	}
	s.Add(f, locks)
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
		ignore, err := ParseIgnoreList("f", []byte(c.ignore))
		s, got := Set{Ignore: ignore}, ""
		for i, cycle := range strings.Split(c.cycles, ";") {
			addCycle(&s, i, strings.Fields(cycle)...)
			addCycle(&s, i, strings.Fields(cycle)...)
		}
		s.Result() // asking changes nothing
		result := s.Result()
		for _, r := range result.Reports {
			got += fmt.Sprintf("%s (%d); ", r.ignoreLine(), len(r.cases))
		}
		if got += fmt.Sprint(result.Ignored, result.Standard); got != c.want || err != nil {
			t.Errorf("%q, ignoring %q: %q, %v; want %q", c.cycles, c.ignore, got, err, c.want)
		}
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
		ignore, err := ParseIgnoreList("f", []byte(text))
		s := Set{Ignore: ignore}
		if addCycle(&s, 1, "a", "lock in p.F"); err != nil || s.Result().Ignored != 1 {
			t.Errorf("%q ignores nothing: %v", text, err)
		}
	}
	if _, err := ParseIgnoreList("f", []byte("\r\ncycle # a b")); !strings.HasPrefix(fmt.Sprint(err), "f:2: cycle must") {
		t.Errorf("a line without locks gives %v", err)
	}
}
