package marking

import (
	"os"
	"path/filepath"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// signaler wakes a Cond as soon as Wait unlocks it, and leaves no mark.
type signaler struct{ c *Cond }

func (signaler) Lock()     {}
func (s signaler) Unlock() { s.c.cond.Signal() }

func TestEveryUseLeavesOneMark(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	stdout = file
	defer func() {
		stdout, marked = os.Stdout, -1
		if err := file.Close(); err != nil {
			t.Error(err)
		}
	}()
	var mu Mutex
	var rw RWMutex
	c := NewCond(nil)
	c.L = signaler{c}
	want := ""
	for i, use := range []func(){
		func() { mu.Lock(); mu.Unlock() },
		func() { mu.TryLock(); mu.Unlock() },
		func() { rw.Lock(); rw.Unlock() },
		func() { rw.TryLock(); rw.Unlock() },
		func() { rw.RLock(); rw.RUnlock() },
		func() { rw.TryRLock(); rw.RUnlock() },
		func() { rw.RLocker().Lock(); rw.RLocker().Unlock() },
		c.Wait, c.Signal, c.Broadcast,
	} {
		use()
		use()
		if _, err := file.WriteString("result\n"); err != nil {
			t.Fatal(err)
		}
		want += Mark + "result\n"
		if got, err := os.ReadFile(file.Name()); string(got) != want {
			t.Fatalf("after use %d: got %q, %v", i, got, err)
		}
	}
}
