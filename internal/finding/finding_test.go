package finding

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// at returns a stack of functions, each on the line that is the length of its name.
func at(functions ...string) (s Stack) {
	for _, f := range functions {
		s.Frames = append(s.Frames, Frame{Function: f, File: "f.go", Line: len(f)})
	}
	return s
}

func ExampleFinding_Text() {
	f := Finding{Kind: Stuck, Steps: []Step{
		{Role: Waits, Goroutine: 8, Others: 2, Lock: 1, Name: "db.Conn.mu", Stack: at("db.Query")},
		{Role: Holds, Goroutine: 7, Lock: 1, Name: "db.Conn.mu", Stack: at("db.Open"), Now: Whereabouts{Ended: true}},
	}}
	fmt.Print(f.Text([]string{"db.Conn.mu"}))
	// Output:
	// schedsync: possible deadlock: a goroutine that holds or wants a lock can never go on: db.Conn.mu
	//
	// goroutine 8 (like 2 others) waits for db.Conn.mu at
	//     db.Query
	//         f.go:8
	//
	// goroutine 7 took, and holds, db.Conn.mu at
	//     db.Open
	//         f.go:7
	//
	// goroutine 7 has ended
}

func TestWhatIsLeftOutIsMarked(t *testing.T) {
	f := Finding{Kind: LongWait}
	for i := range maxAlike + 3 {
		f.Steps = append(f.Steps, Step{Role: Holds, Goroutine: uint64(i), Lock: 1, Stack: at("p.F")})
	}
	f.Steps[0].Stack.Cut, f.Steps[1].Stack = true, at(strings.Split(strings.Repeat("x", maxFrames+1), "")...)
	if text := f.Text(nil); strings.Count(text, "cut off") != 2 || !strings.HasSuffix(text, "at 3 more places\n") {
		t.Error(text)
	}
}

func TestAFullStackIsCutUnlessItReachesTheEnd(t *testing.T) {
	pcs := make([]uintptr, 16)
	n := runtime.Callers(1, pcs)
	if StackOf(pcs).Cut || StackOf(pcs[:n]).Cut || !StackOf(pcs[:n-1]).Cut {
		t.Errorf("cut: %v when padded, %v when whole, %v when short", StackOf(pcs).Cut, StackOf(pcs[:n]).Cut, StackOf(pcs[:n-1]).Cut)
	}
}

func TestNamesStayText(t *testing.T) {
	const odd, want = "a\x1b[2J\n\u009b\u202eé\xff", `a\x1b[2J\x0a\x9b\u202eé` + "\ufffd"
	f := Finding{Kind: Reread, Steps: []Step{{Role: Took, Lock: 1, Name: odd, Stack: Stack{Frames: []Frame{{Function: odd, File: odd}}}}}}
	if text := f.Text([]string{odd}); strings.Count(text, want) != 4 {
		t.Errorf("%q", text)
	}
}

func TestOwnCodeInsideAStandardLock(t *testing.T) {
	isStandard := func(f Frame) bool { return f.SeemsStandard([]string{"shop"}) }
	took := at("log.output", "log.Print", "shop/db.run")
	for _, c := range []struct {
		now  Stack
		want bool
	}{
		{Stack{}, false},
		{at("io.(*pipe).write", "log.output", "log.Print", "shop/db.run"), false},
		{at("sync.(*Mutex).Lock", "log.Print", "shop/db.writer.Write", "log.output", "log.Print", "shop/db.run"), true},
		{at("a.test/dep.Write", "log.output", "log.Print", "shop/db.run"), true},
	} {
		f := Finding{Kind: LongWait, Steps: []Step{{Role: Holds, Lock: 1, Stack: took, Now: Whereabouts{Stack: c.now}}}}
		if f.LeavesLibrary(false, isStandard) != c.want || !f.LeavesLibrary(true, isStandard) {
			t.Errorf("with the holder at %v: want %v", c.now, c.want)
		}
	}
}
