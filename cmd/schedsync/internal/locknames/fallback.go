package locknames

import (
	"path"
	"slices"
	"strings"
)

// fallback names a lock after the function that acquires it.
func (l *listing) fallback(stack []Frame) Lock {
	f := calleeOf(stack, len(stack)) // if all frames are inside the lock
	if rest := Trim(stack); len(rest) > 0 {
		f = rest[0]
	}
	switch {
	case f.Function == "":
		return Lock{Name: "unknown lock", Origin: Dependency}
	case inPool(f):
		return Lock{Name: "sync.allPoolsMu", Package: "sync", Origin: Standard, Known: true}
	}
	lock := l.function(f)
	lock.Name = fallbackPrefix + lock.Name
	return lock
}

const fallbackPrefix = "lock in "

func (l *listing) function(f Frame) Lock {
	if p := l.packageOf(f); p != nil && p.Name != "" {
		return Lock{Name: p.Name + "." + functionName(f), Package: p.path(), Origin: p.origin()}
	}
	name := strings.TrimPrefix(guessName(packagePath(f))+"."+functionName(f), ".")
	return Lock{Name: name, Package: packagePath(f), Origin: l.guessOrigin(f)}
}

// guessName returns the likely name of a package: yaml for both gopkg.in/yaml.v3
// and example.com/yaml/v3.
func guessName(pkg string) string {
	dir, name := path.Split(pkg)
	if dir != "" && len(name) > 1 && strings.TrimRight(name, "0123456789") == "v" {
		name = path.Base(dir)
	}
	name, _, _ = strings.Cut(name, ".")
	return name
}

// guessOrigin returns the likely origin of a frame whose package is not listed.
func (l *listing) guessOrigin(f Frame) Origin {
	pkg, dir := strings.TrimSuffix(packagePath(f), "_test"), path.Dir(slashed(f.File))
	first, _, _ := strings.Cut(pkg, "/")
	within := func(module string) bool { return strings.HasPrefix(pkg+"/", module+"/") }
	switch {
	case pkg == "main" || pkg == commandLine || slices.ContainsFunc(l.modules, within):
		return Own
	case slices.ContainsFunc(l.dependencies, within):
		return Dependency
	case !strings.Contains(first, ".") && (f.File == "" || dir == pkg || strings.HasSuffix(dir, "/src/"+pkg)):
		return Standard
	case len(l.modules) > 0 || strings.Contains(dir, "@v") || strings.Contains(dir, "/vendor/"):
		return Dependency
	}
	return Own
}
