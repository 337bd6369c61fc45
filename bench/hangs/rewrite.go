package main

import (
	"cmp"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
)

// A rewrite fits a bug's source to a tool. It takes out the leak profile, and
// leaves every other statement on its line.
type rewrite struct {
	atEnd string // the statement in place of the call that writes the profile
	locks string // if set, the package whose Mutex and RWMutex replace those of sync
}

// An edit puts text in place of a range of the source.
type edit struct {
	from, to token.Pos
	text     string
}

func (r rewrite) apply(name string, src []byte) ([]byte, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, src, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var (
		edits   []edit
		profile string // the variable that holds it
		written bool
		used    = map[string]bool{} // names before a dot, in what remains
	)
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if callee(n.Rhs[0]) == "pprof.Lookup" {
				profile = types.ExprString(n.Lhs[0])
				edits = append(edits, edit{n.Pos(), n.End(), ""})
				return false
			}
		case *ast.ExprStmt:
			if callee(n.X) == profile+".WriteTo" {
				written = true
				edits = append(edits, edit{n.Pos(), n.End(), r.atEnd})
				return false
			}
		case *ast.SelectorExpr:
			qualifier := types.ExprString(n.X)
			if r.locks != "" && qualifier == "sync" && (n.Sel.Name == "Mutex" || n.Sel.Name == "RWMutex") {
				qualifier = locksAlias
				edits = append(edits, edit{n.X.Pos(), n.X.End(), qualifier})
			}
			used[qualifier] = true
		}
		return true
	})
	if !written {
		return nil, errors.New(name + ": no call of the leak profile")
	}
	edits = append(edits, r.importEdits(file, used)...)

	slices.SortFunc(edits, func(a, b edit) int { return cmp.Compare(b.from, a.from) })
	src = slices.Clone(src)
	for _, e := range edits {
		src = slices.Replace(src, int(e.from-file.FileStart), int(e.to-file.FileStart), []byte(e.text)...)
	}
	return src, nil
}

const locksAlias = "peerlocks"

// importEdits leaves file with the imports that are used.
func (r rewrite) importEdits(file *ast.File, used map[string]bool) []edit {
	var edits []edit
	if used[locksAlias] {
		edits = append(edits, edit{file.Name.End(), file.Name.End(), "; import " + locksAlias + " " + strconv.Quote(r.locks)})
	}
	for _, spec := range file.Imports {
		if quoted := spec.Path.Value; spec.Name == nil && !used[path.Base(quoted[1:len(quoted)-1])] {
			edits = append(edits, edit{spec.Pos(), spec.End(), ""})
		}
	}
	return edits
}

// callee returns the function that e calls, as written, or "" if e is no call.
func callee(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		return types.ExprString(call.Fun)
	}
	return ""
}
