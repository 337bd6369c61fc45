package gocmd

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Command is a go command line, taken apart as far as schedsync needs.
type Command struct {
	Verb string
	// Args follow the verb, less the flags in own.
	Args []string
	// Build holds those flags in Args that decide what compiles.
	Build []string
	// Packages holds the package patterns or files in Args.
	Packages []string

	own map[string]string // the values of ownFlags, CoverFlags and modeFlags
}

var (
	verbs = strings.Fields("build install list run test vet")
	// Schedsync passes its own values for these.
	ownFlags = strings.Fields("C mod modfile overlay")
	// CoverFlags are those that measure coverage.
	CoverFlags = strings.Fields("cover covermode coverpkg coverprofile")
	modeFlags  = strings.Fields("diff fix json")
	buildFlags = strings.Fields("asan gcflags msan race tags trimpath")
	// These take a value, which may be the next argument.
	valueFlags = strings.Fields(`C asmflags bench benchtime blockprofile blockprofilerate buildmode
		compiler count covermode coverpkg coverprofile cpu cpuprofile exec f fuzz fuzzminimizetime
		fuzztime gccgoflags gcflags installsuffix ldflags list memprofile memprofilerate mod modfile
		mutexprofile mutexprofilefraction o outputdir overlay p parallel pgo pkgdir run shuffle skip
		tags timeout toolexec trace vet vettool debug-actiongraph debug-runtime-trace debug-trace reuse`)
	// These take a value in go vet.
	vetValueFlags = strings.Fields("c printf.funcs printfuncs unusedfuncs unusedresult.funcs unusedresult.stringmethods unusedstringmethods")
	// These are the other flags of go test. One that it does not know is the test's.
	testSwitches = strings.Fields(`a artifacts asan benchmem buildvcs c cover failfast fullpath json linkshared
		modcacherw msan n race short trimpath v work x`)
)

// ParseCommand parses the arguments of the go command.
func ParseCommand(args []string) (Command, error) {
	c := Command{own: map[string]string{}}
	listEnded := false // a flag has ended the packages; other words are the test's
	for len(args) > 0 {
		arg, n := args[0], 1
		switch {
		case arg == "--" || arg == "-args" || arg == "--args", c.Verb == "run" && c.endsRun(arg):
			c.Args, n = append(c.Args, args...), len(args)
		case strings.HasPrefix(arg, "-"):
			n, listEnded = c.flag(args), listEnded || len(c.Packages) > 0 || c.isTestsOwn(arg)
		case c.Verb == "":
			c.Verb = arg
		default:
			c.Args = append(c.Args, arg)
			if !listEnded {
				c.Packages = append(c.Packages, arg)
			}
		}
		args = args[n:]
	}
	if !slices.Contains(verbs, c.Verb) {
		return c, errors.New("the command must be one of: go " + strings.Join(verbs, ", go "))
	}
	for _, p := range c.Packages {
		if strings.Contains(p, "@") && !strings.HasPrefix(p, ".") && !strings.HasPrefix(p, "/") {
			return c, fmt.Errorf("go builds %s outside the current module: run this in a copy of its source", p)
		}
	}
	return c, nil
}

// endsRun reports whether arg is the first one for the program of a go run.
func (c *Command) endsRun(arg string) bool {
	return len(c.Packages) > 0 && (!strings.HasSuffix(c.Packages[0], ".go") || !strings.HasSuffix(arg, ".go"))
}

// isTestsOwn reports whether go test passes the flag arg to the test unread. It
// cannot tell the next word from a value then, and so takes no more packages.
func (c *Command) isTestsOwn(arg string) bool {
	name, _, _ := splitFlag(arg)
	return c.Verb == "test" && !slices.Contains(valueFlags, name) && !slices.Contains(testSwitches, name)
}

// flag takes the flag that starts args, and returns how many of them it spans.
func (c *Command) flag(args []string) int {
	name, value, hasValue := splitFlag(args[0])
	n := 1
	takesValue := slices.Contains(valueFlags, name) || c.Verb == "vet" && slices.Contains(vetValueFlags, name)
	if takesValue && !hasValue && len(args) > 1 {
		value, n = args[1], 2
	}
	if slices.Contains(slices.Concat(ownFlags, CoverFlags, modeFlags), name) {
		c.own[name] = value
	}
	if !slices.Contains(ownFlags, name) {
		c.Args = append(c.Args, args[:n]...)
	}
	if slices.Contains(buildFlags, name) {
		c.Build = append(c.Build, args[:n]...)
	}
	return n
}

// splitFlag gives -test.name as name: go test takes the two alike.
func splitFlag(arg string) (name, value string, hasValue bool) {
	return strings.Cut(strings.TrimPrefix(strings.TrimLeft(arg, "-"), "test."), "=")
}

// LoadFlags returns the flags with which go list loads all that c builds.
func (c *Command) LoadFlags() []string {
	if c.Verb == "test" || c.Verb == "vet" {
		return []string{"-e", "-deps", "-test"}
	}
	return []string{"-e", "-deps"}
}

// Dir returns the value of -C.
func (c Command) Dir() string { return c.own["C"] }
