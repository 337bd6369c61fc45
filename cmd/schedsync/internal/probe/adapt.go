package probe

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// An edit inserts text, on the same line, so that positions in stacks stay right.
type edit struct {
	at   token.Pos
	text string
}

// An adapter returns edits for one file of the toolchain, or says what it did not
// expect there.
type adapter func(*ast.File) ([]edit, error)

// adapters has all that is changed in the toolchain's files. The calls that they add lead to
// the files in _std.
var adapters = map[string][]adapter{
	"runtime/runtime2.go": {addFields},
	"runtime/mstats.go":   {atStart("ReadMemStats", "lockProbeAwaitWatcher()"), atEnd("readmemstats_m", "lockProbeHide(stats)")},
	"runtime/mgc.go":      {atStart("goroutineLeakGC", "lockProbeUnpin()")},
	"runtime/time.go":     {atStart("newTimer", "lockProbeSetsTimer(arg)")},
	"runtime/select.go":   {atStart("selectgo", "lockProbePasses(LockProbeSend, nsends > 0); LockProbeShake()")},
	"runtime/chan.go": {
		atStart("chansend", "lockProbePasses(LockProbeSend, true); LockProbeShake()"),
		atStart("chanrecv", "LockProbeShake()"),
		atStart("closechan", "lockProbePasses(LockProbeSend, true); LockProbeShake()"),
	},
	"runtime/proc.go": {
		before("newproc1", "releasem", "lockProbeBorn(newg, callergp)"),
		atEnd("newproc", "LockProbeShake()"),
		atStart("gdestroy", "lockProbeInherit(gp, 0)"),
		before("main", "runExitHooks", "lockProbeEnd(LockProbeExits, 0)"),
		atStart("os_beforeExit", "lockProbeEnd(LockProbeExits, int32(exitCode))"),
		before("checkdead", "unlock", "if lockProbeDefersDeath() { return }"),
	},
	"runtime/panic.go": {before("gopanic", "preprintpanics", "lockProbeEnd(LockProbePanic, 2)")},
	"runtime/signal_unix.go": {
		before("sighandler", "dieFromSignal", "if lockProbeDefersSignal(sig, flags&_SigKill != 0 || sig == _SIGQUIT || sig == _SIGABRT && c.sigcode() == _SI_USER) { return }"),
		before("sigpipe", "dieFromSignal", "lockProbeEnd(LockProbeExits, 1)"),
	},
	"sync/mutex.go":   {adaptMutex},
	"sync/rwmutex.go": {adaptRWMutex},
	"sync/waitgroup.go": {
		atStart("Add", "wg.probeAdd(delta)"),
		atStart("Wait", "if wg.probeWait() { defer wg.probeWaited() }"),
	},
	"testing/benchmark.go": {atEnd("StartTimer", timerChanged), atEnd("StopTimer", timerChanged), atEnd("ResetTimer", timerChanged)},
}

const timerChanged = "runtime.LockProbeBenchmarkTimer(b.name, b.timerOn, int64(b.duration))"

func rewrite(name string, text []byte, adapters []adapter) ([]byte, error) {
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var all []edit
	for _, adapt := range adapters {
		edits, err := adapt(file)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		all = append(all, edits...)
	}
	slices.SortFunc(all, func(a, b edit) int { return int(b.at - a.at) })
	for _, e := range all {
		text = slices.Insert(text, int(e.at-file.FileStart), []byte(e.text)...)
	}
	return text, nil
}

// inFunction adds statements to a function, where place says. That may give token.NoPos.
func inFunction(function, statements string, place func(*ast.BlockStmt) token.Pos) adapter {
	return func(file *ast.File) ([]edit, error) {
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Name.Name == function && f.Body != nil && place(f.Body).IsValid() {
				return []edit{{place(f.Body), statements + "; "}}, nil
			}
		}
		return nil, fmt.Errorf("found no place in %s for %s", function, statements)
	}
}

func atStart(function, statements string) adapter {
	return inFunction(function, statements, func(body *ast.BlockStmt) token.Pos { return body.Lbrace + 1 })
}

func atEnd(function, statements string) adapter {
	return inFunction(function, statements, func(body *ast.BlockStmt) token.Pos { return body.Rbrace })
}

// before adds them before the function's last statement that has a call of callee in it.
func before(function, callee, statements string) adapter {
	return inFunction(function, statements, func(body *ast.BlockStmt) (at token.Pos) {
		for _, statement := range body.List {
			for node := range ast.Preorder(statement) {
				if call, ok := node.(*ast.CallExpr); ok && isNamed(call.Fun, callee) {
					at = statement.Pos()
				}
			}
		}
		return at
	})
}

func isNamed(x ast.Expr, name string) bool {
	ident, ok := x.(*ast.Ident)
	return ok && ident.Name == name
}

// addFields gives each goroutine and each P a field. It comes last, so no other moves.
func addFields(file *ast.File) (edits []edit, err error) {
	types := map[string]string{"g": "LockProbeState", "p": "*lockProbeCounters"}
	for node := range ast.Preorder(file) {
		if spec, ok := node.(*ast.TypeSpec); ok && types[spec.Name.Name] != "" {
			if s, ok := spec.Type.(*ast.StructType); ok {
				edits = append(edits, edit{s.Fields.Closing, "lockProbe " + types[spec.Name.Name]})
			}
		}
	}
	if len(edits) != len(types) {
		return nil, fmt.Errorf("found %d of the structs g and p", len(edits))
	}
	return edits, nil
}
