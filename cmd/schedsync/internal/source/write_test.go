package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCommitChangesNothingIfOneFileWasEdited(t *testing.T) {
	dir := t.TempDir()
	var changes []Change
	for _, name := range []string{"old", "edited"} {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(name), 0o666); err != nil {
			t.Fatal(err)
		}
		changes = append(changes, Change{path, []byte("old"), []byte("new")})
	}
	if err := Commit(changes); err == nil || !strings.Contains(err.Error(), "edited since") {
		t.Errorf("Commit returns %v", err)
	}
	first, _ := os.ReadFile(changes[0].Path)
	if files, _ := os.ReadDir(dir); string(first) != "old" || len(files) != 2 {
		t.Errorf("the first file holds %q, among %v", first, files)
	}
}
