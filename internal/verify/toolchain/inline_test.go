package toolchain

import (
	"flag"
	"path"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// mustInline lists the fast paths, by package directory, as the compiler names them.
var mustInline = map[string][]string{
	".": {"(*Mutex).Lock", "(*Mutex).Unlock", "(*RWMutex).RLock", "(*RWMutex).RUnlock"},
}

var inlineArch = flag.String("inline", "amd64", "the `GOARCH` for which to check inlining")

func TestFastPathsInline(t *testing.T) {
	t.Parallel()
	for _, build := range []struct{ name, tags string }{{*inlineArch, ""}, {*inlineArch + "-purego", "purego"}} {
		t.Run(build.name, func(t *testing.T) {
			sh := newShell(t).crossBuilding(*inlineArch)
			for dir, functions := range mustInline {
				args := []string{"build", "-tags=" + build.tags, "-gcflags=-m=2", path.Join(modulePath, dir)}
				if *inlineArch != runtime.GOARCH {
					args = slices.Insert(args, 1, "-gcflags=all=-dwarf=false") // shares CI's build for that architecture
				}
				_, log := sh.run("go", args...)
				for _, function := range functions {
					if !strings.Contains(log, ": can inline "+function+" with cost ") {
						t.Errorf("%s in %q does not inline: %s", function, dir, whyNot(log, function))
					}
				}
			}
		})
	}
}

// whyNot returns the compiler's reason for not inlining function.
func whyNot(log, function string) string {
	_, rest, found := strings.Cut(log, ": cannot inline "+function+": ")
	if !found {
		return "the compiler did not see it"
	}
	reason, _, _ := strings.Cut(rest, "\n")
	return reason
}
