// Package locknames names a lock, such as log.Logger.outMu, from the call
// stack at which it was acquired.
//
// It finds the call in the source and follows the receiver back to where the
// lock is declared:
//
//	the lock is                          its name
//	a field                              pkg.Type.field
//	embedded                             pkg.Type.Mutex
//	a package variable                   pkg.name
//	a local variable                     pkg.Func.name, pkg.Type.Method.name
//	a field of an anonymous struct       the struct's name, then .field
//	an element                           that of the array, slice or map
//	behind a pointer, Locker or Cond     that of the target, if there is just one
//	all that a wrapper type contains     that of the field or package variable
//	                                     holding the wrapper, if there is one
//
// A name stands for a declaration, so all values of a type share it. Only the
// package that declares a pointer is searched for assignments to it.
package locknames

import (
	"encoding/binary"
	"fmt"
	"go/token"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Frame is one call in a stack, as [runtime.CallersFrames] gives it.
// A stack has its innermost frame first and includes inlined frames.
type Frame = finding.Frame

// Origin says whose code declares a lock.
type Origin uint8

// The origins of a lock.
const (
	Own        Origin = iota // the main module, the workspace or command-line files
	Dependency               // any other module
	Standard                 // the standard library
)

// A Lock is what a stack acquires. Name and Package together identify it.
type Lock struct {
	Name    string // package name, type and field: log.Logger.outMu
	Package string // import path of the package that declares it
	Origin  Origin
	Known   bool // false if Name is only a fallback, such as "lock in pkg.Func"
}

// Qualified returns the name with the package's import path in place of its name.
func (l Lock) Qualified() string {
	name, fallback := strings.CutPrefix(l.Name, fallbackPrefix)
	_, name, _ = strings.Cut(name, ".")
	if fallback {
		return fallbackPrefix + l.Package + "." + name
	}
	return l.Package + "." + name
}

// A Call is what a stack does, as a profile shows it.
type Call struct {
	Lock Lock
	// Caller is the index of the first frame that is not part of the lock or of a wrapper. For a lock of
	// another module it is the first of the program's own, if there is one. It may be past the end.
	Caller int
	// Home says whose code declares the lock that is inside any wrapper.
	Home Origin
}

// A Resolver names the locks of one program. It loads source when a stack
// first needs it, and keeps it. It is not safe for concurrent use.
type Resolver struct {
	listing   *listing
	loader    *loader
	targets   map[token.Pos]value // cache for query.target
	functions map[Frame]Lock      // cache for Function

	forProfile bool // see Calls
}

// ListFlags returns the flags of the `go list` call whose output [New] reads.
func ListFlags() []string {
	return []string{"-e", "-deps", "-test", "-json=ImportPath,Name,Dir,Standard,Module,GoFiles,CgoFiles,ImportMap"}
}

// New returns a Resolver for the packages in listing, which may be empty.
// The Resolver reads source files with read. It fails only if listing is
// malformed: source that is missing or wrong leads to fallback names.
func New(listing io.Reader, read func(path string) ([]byte, error)) (*Resolver, error) {
	l, err := readListing(listing)
	if err != nil {
		return nil, fmt.Errorf("reading the output of go list: %w", err)
	}
	return &Resolver{listing: l, loader: newLoader(l, read), targets: map[token.Pos]value{}, functions: map[Frame]Lock{}}, nil
}

// Names returns the lock that each stack acquires. Stacks start inside the
// lock: do not [Trim] them first.
//
// Pass all stacks of a program in one call. Frames have no columns, so calls
// on one line are told apart by comparing the PCs of several stacks. Where that
// fails, the name is "a or b" and is not Known.
func (r *Resolver) Names(stacks [][]Frame) []Lock {
	locks := make([]Lock, len(stacks))
	for i, call := range r.calls(stacks, false, func(int) {}) {
		locks[i] = call.Lock
	}
	return locks
}

// Calls is Names for a profile, and calls progress with the share done so far, in percent.
//
// It also takes a type with several fields for a wrapper, if that is named like a lock or has only
// a lock's methods. Names must not: ignore files have the names that it gives.
func (r *Resolver) Calls(stacks [][]Frame, progress func(percent int)) []Call {
	return r.calls(stacks, true, progress)
}

func (r *Resolver) calls(stacks [][]Frame, forProfile bool, progress func(percent int)) []Call {
	if r.forProfile != forProfile {
		r.forProfile = forProfile
		clear(r.targets)
	}
	peers, seen := new(peers), map[string]int{}
	indices := make([]int, len(stacks))
	for i, stack := range stacks {
		var key []byte
		for _, f := range stack {
			key = binary.AppendUvarint(binary.AppendUvarint(append(append(key, f.Function...), f.File...), uint64(f.Line)), f.PC)
		}
		if seen[string(key)] == 0 {
			peers.stacks = append(peers.stacks, stack)
			seen[string(key)] = len(peers.stacks)
		}
		indices[i] = seen[string(key)] - 1
	}
	distinct, calls := make([]Call, len(peers.stacks)), make([]Call, len(stacks))
	for i, stack := range peers.stacks {
		progress(100 * i / len(distinct))
		distinct[i] = r.name(stack, peers)
	}
	for i := range calls {
		calls[i] = distinct[indices[i]]
	}
	return calls
}

// AddModules tells r the modules of a program, the main one first. Their source may not be listed,
// and their paths may look like the standard library's.
func (r *Resolver) AddModules(paths []string) {
	if !slices.Contains(r.listing.modules, paths[0]) {
		r.listing.modules = append(r.listing.modules, paths[0])
	}
	r.listing.dependencies = append(r.listing.dependencies, paths[1:]...)
}

// Function names the function of a frame as if it were a lock: pkg.Type.Method.
func (r *Resolver) Function(f Frame) Lock {
	f.Line, f.PC = 0, 0
	if _, ok := r.functions[f]; !ok {
		r.functions[f] = r.listing.function(f)
	}
	return r.functions[f]
}

// Short returns the function of a frame as a stack has it, but with its package's name for the path.
func (r *Resolver) Short(f Frame) string {
	pkg := packagePath(f)
	name := guessName(pkg)
	if p := r.listing.packages[pkg]; p != nil && p.Name != "" {
		name = p.Name
	}
	if pkg == "" {
		return f.Function
	}
	return name + strings.TrimPrefix(f.Function, f.Package())
}

// Path returns where the file of a frame is, which a build with -trimpath does not say. It returns
// the frame's own path if it cannot tell.
func (r *Resolver) Path(f Frame) string {
	if p := r.listing.packageOf(f); !filepath.IsAbs(f.File) && p != nil && p.has(baseName(f.File)) {
		return filepath.Join(p.Dir, baseName(f.File))
	}
	return f.File
}
