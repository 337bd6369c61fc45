package locknames

import (
	"cmp"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// A loader parses and type-checks packages on demand, ignoring all errors.
//
// A package may be checked several times: with and without function bodies,
// and once per variant. Each check makes its own objects, but a file is parsed
// only once, so this package identifies an object by its position.
type loader struct {
	listing  *listing
	read     func(path string) ([]byte, error)
	fset     *token.FileSet
	parsed   map[string]*ast.File // by path; nil if unreadable
	files    map[*token.File]file
	declared map[*listed]*types.Package // nil while being checked
	code     map[*listed]*code
	paths    map[token.Pos][]ast.Node // cache for enclosing
}

// A file is a parsed file and the fullest variant of its package.
type file struct {
	syntax *ast.File
	pkg    *listed
}

// A code is a package that was checked with its function bodies.
type code struct {
	info  *types.Info
	sites map[fileLine][]*site
	*assignments
	behaviours map[ast.Node]behaviour // cache for behaviourOf
}

func newLoader(l *listing, read func(path string) ([]byte, error)) *loader {
	return &loader{
		listing:  l,
		read:     read,
		fset:     token.NewFileSet(),
		parsed:   map[string]*ast.File{},
		files:    map[*token.File]file{},
		declared: map[*listed]*types.Package{},
		code:     map[*listed]*code{},
		paths:    map[token.Pos][]ast.Node{},
	}
}

// codeOf returns p with its function bodies.
func (l *loader) codeOf(p *listed) *code {
	if c := l.code[p]; c != nil {
		return c
	}
	c := &code{assignments: new(assignments), behaviours: map[ast.Node]behaviour{}, info: &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}}
	l.code[p] = c
	files := l.parse(p)
	check(p, l.fset, files, c.info, func(path string) *types.Package {
		return l.declarations(l.listing.imported(p, path))
	})
	c.sites = findSites(l.fset, files)
	c.assignments = findAssignments(c.info, files)
	return c
}

// declarations returns p without its function bodies. It is nil if p is, or if
// p imports itself.
func (l *loader) declarations(p *listed) *types.Package {
	if pkg, ok := l.declared[p]; ok || p == nil {
		return pkg
	}
	l.declared[p] = nil
	files := l.parse(p)
	needed := l.importsOutsideBodies(p, files)
	l.declared[p] = check(p, l.fset, files, nil, func(path string) *types.Package {
		if !needed[path] {
			return nil
		}
		return l.declarations(l.listing.imported(p, path))
	})
	return l.declared[p]
}

// importsOutsideBodies returns the imports that p's declarations mention.
// Leaving the others out spares most of a large import graph.
func (l *loader) importsOutsideBodies(p *listed, files []*ast.File) map[string]bool {
	needed := map[string]bool{}
	for _, f := range files {
		used := qualifiersOutsideBodies(f)
		for _, spec := range f.Imports {
			path := importPath(spec)
			if spec.Name != nil {
				needed[path] = needed[path] || used[spec.Name.Name] || spec.Name.Name == "."
			} else if imported := l.listing.imported(p, path); imported != nil && used[imported.Name] {
				needed[path] = true
			}
		}
	}
	return needed
}

func (l *loader) parse(p *listed) []*ast.File {
	var files []*ast.File
	for _, path := range p.files() {
		f, ok := l.parsed[path]
		if !ok {
			f = l.parseFile(path, l.listing.packages[p.path()])
			l.parsed[path] = f
		}
		if f != nil {
			files = append(files, f)
		}
	}
	return files
}

func (l *loader) parseFile(path string, p *listed) *ast.File {
	text, err := l.read(path)
	if err != nil || len(text) == 0 {
		return nil
	}
	// Without AllErrors, the parser drops the whole file after ten errors.
	f, _ := parser.ParseFile(l.fset, path, text, parser.SkipObjectResolution|parser.AllErrors)
	if f == nil || !f.Package.IsValid() {
		return nil
	}
	l.files[l.fset.File(f.Package)] = file{f, p}
	return f
}

// packageAt returns the package whose source has pos, or nil.
func (l *loader) packageAt(pos token.Pos) *listed { return l.files[l.fset.File(pos)].pkg }

// partOfLock reports whether the implementation of a lock declares obj.
func (l *loader) partOfLock(obj types.Object) bool {
	f := l.fset.File(obj.Pos())
	return f != nil && obj.Pkg() != nil && finding.ImplementsLocks(obj.Pkg().Path(), f.Name())
}

// enclosing returns the nodes that contain pos, outermost first.
func (l *loader) enclosing(pos token.Pos) []ast.Node {
	nodes, ok := l.paths[pos]
	if f := l.files[l.fset.File(pos)].syntax; !ok && f != nil {
		nodes = []ast.Node{f}
		i, _ := slices.BinarySearchFunc(f.Decls, pos, func(d ast.Decl, pos token.Pos) int { return cmp.Compare(d.End(), pos+1) })
		for _, decl := range f.Decls[i:min(i+1, len(f.Decls))] {
			ast.Inspect(decl, func(n ast.Node) bool {
				inside := n != nil && contains(n, pos)
				if inside {
					nodes = append(nodes, n)
				}
				return inside
			})
		}
		l.paths[pos] = nodes
	}
	return nodes
}

// check type-checks files, with their function bodies if info is not nil.
func check(p *listed, fset *token.FileSet, files []*ast.File, info *types.Info, imports importer) (pkg *types.Package) {
	config := &types.Config{IgnoreFuncBodies: info == nil, FakeImportC: true, Importer: imports, Error: func(error) {}}
	pkg = types.NewPackage(p.path(), p.Name)
	defer func() { _ = recover() }() // source from a newer Go may upset the checker
	_ = types.NewChecker(config, fset, pkg, info).Files(files)
	return pkg
}

// An importer returns the package for an import path, or nil.
type importer func(path string) *types.Package

var errNotLoaded = errors.New("not loaded")

// Import implements [types.Importer].
func (load importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if pkg := load(path); pkg != nil {
		return pkg, nil
	}
	return nil, errNotLoaded
}
