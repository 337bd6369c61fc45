package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime/coverage"
	"strings"
)

const module = "github.com/schedsync-go/schedsync"

// reportPaths prints how often each rare path was taken, if this build counts.
func reportPaths(w io.Writer) error {
	if coverage.WriteCounters(io.Discard) != nil {
		printf(w, "\nTo count the rare paths inside the library, in a run of its own:\n"+
			"  go run -cover -covermode=atomic -coverpkg=./... ./cmd/torture\n")
		return nil
	}
	profile, err := ownProfile()
	if err != nil {
		return err
	}
	root, err := goTool("list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return err
	}
	return printPaths(w, strings.TrimSpace(root), profile, rarePaths)
}

// ownProfile returns this process's counters in the format of -coverprofile.
func ownProfile() (string, error) {
	dir, err := os.MkdirTemp("", "torture")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // a leftover is harmless
	if err := cmp.Or(coverage.WriteMetaDir(dir), coverage.WriteCountersDir(dir)); err != nil {
		return "", err
	}
	file := filepath.Join(dir, "profile")
	if _, err := goTool("tool", "covdata", "textfmt", "-i", dir, "-o", file); err != nil {
		return "", err
	}
	profile, err := os.ReadFile(file)
	return string(profile), err
}

func goTool(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", cmd, err, &stderr)
	}
	return string(out), nil
}

// A block is a run of statements with one counter.
type block struct {
	endLine, endColumn int
	count              uint64
}

// blocksByFile parses a profile. File names are relative to the module.
func blocksByFile(profile string) map[string][]block {
	files := map[string][]block{}
	for line := range strings.Lines(profile) {
		file, numbers, _ := strings.Cut(strings.TrimPrefix(line, module+"/"), ":")
		var b block
		var unused int
		_, err := fmt.Sscanf(numbers, "%d.%d,%d.%d %d %d", &unused, &unused, &b.endLine, &b.endColumn, &unused, &b.count)
		if err == nil { // not the heading
			files[file] = append(files[file], b)
		}
	}
	return files
}

func printPaths(w io.Writer, root, profile string, paths []rarePath) error {
	files := blocksByFile(profile)
	var reached, never, absent strings.Builder
	for _, p := range paths {
		switch n, found, err := p.count(root, files); {
		case err != nil:
			return err
		case !found:
			printf(&absent, "  %s\n", p.what)
		case n == 0:
			printf(&never, "  %s\n", p.what)
		default:
			printf(&reached, "%12d  %s\n", n, p.what)
		}
	}
	printf(w, "\nRare paths inside the library:\n%s", &reached)
	printf(w, "\nNever reached:\n%s", cmp.Or(never.String(), "  none\n"))
	if absent.Len() > 0 {
		printf(w, "\nNot counted in this build:\n%s", &absent)
	}
	return nil
}

// count returns the counter of the first block that ends after p's text begins.
func (p rarePath) count(root string, files map[string][]block) (n uint64, found bool, err error) {
	for file, blocks := range files {
		if path.Dir(file) != p.dir {
			continue
		}
		source, err := os.ReadFile(filepath.Join(root, file))
		if err != nil {
			return 0, false, err
		}
		before, _, ok := bytes.Cut(source, []byte(p.text))
		if !ok {
			continue
		}
		at := block{endLine: bytes.Count(before, []byte("\n")) + 1, endColumn: len(before) - bytes.LastIndexByte(before, '\n')}
		var first block
		for _, b := range blocks {
			if at.endsBefore(b) && (!found || b.endsBefore(first)) {
				first, found = b, true
			}
		}
		return first.count, found, nil
	}
	return 0, false, nil
}

func (b block) endsBefore(other block) bool {
	return cmp.Or(b.endLine-other.endLine, b.endColumn-other.endColumn) < 0
}
