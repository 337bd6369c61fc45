package imports

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// An Exposure is an exported declaration whose type the swap changes.
type Exposure struct {
	Line int
	// Name is qualified by its package, as in cache.Store.Mutex.
	Name string
}

// Exposed lists what src exports with a lock of sync in its type: fields,
// embedded or not, types, variables, functions and methods. It sees one file and
// no types, so it misses a lock that comes by way of another file's names.
func Exposed(src []byte) []Exposure {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, "", src, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil || syntax.Name.Name == "main" {
		return nil
	}
	x := exposures{fset: fset, imports: file{src, syntax}.standardNames(), hidden: map[string]ast.Expr{}, promoted: map[[2]string]bool{}}
	ast.Inspect(syntax, func(n ast.Node) bool {
		if spec, ok := n.(*ast.TypeSpec); ok && !spec.Name.IsExported() {
			x.hidden[spec.Name.Name] = spec.Type
		}
		_, isFunc := n.(*ast.FuncDecl)
		return !isFunc
	})
	for _, decl := range syntax.Decls {
		x.declaration(syntax.Name.Name, decl)
	}
	return x.found
}

type exposures struct {
	fset     *token.FileSet
	imports  []string            // the file's names for sync
	hidden   map[string]ast.Expr // its unexported types, whose fields embedding promotes
	promoted map[[2]string]bool  // each owner, with those of them that it has been given
	found    []Exposure
}

func (x *exposures) declaration(pkg string, decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv.NumFields() == 0 {
			x.member(pkg, decl.Name, decl.Type)
		} else if receiver := typeName(decl.Recv.List[0].Type); receiver.IsExported() {
			x.member(pkg+"."+receiver.Name, decl.Name, decl.Type)
		}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				x.member(pkg, spec.Name, spec.Type)
			case *ast.ValueSpec:
				for i, name := range spec.Names {
					if spec.Type != nil {
						x.member(pkg, name, spec.Type)
					} else if i < len(spec.Values) {
						x.member(pkg, name, typeOf(spec.Values[i]))
					}
				}
			}
		}
	}
}

// member records name if it is exported and its type shows a lock.
func (x *exposures) member(owner string, name *ast.Ident, typ ast.Expr) {
	if !name.IsExported() || typ == nil {
		return
	}
	if path := owner + "." + name.Name; x.shows(path, typ) {
		x.found = append(x.found, Exposure{x.fset.PositionFor(name.Pos(), false).Line, path})
	}
}

// shows reports whether typ names a lock outside any struct or interface. The
// members of those are recorded on their own.
func (x *exposures) shows(path string, typ ast.Expr) (found bool) {
	ast.Inspect(typ, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.StructType:
			x.members(path, n.Fields)
		case *ast.InterfaceType:
			x.members(path, n.Methods)
		case *ast.SelectorExpr:
			found = found || slices.Contains(x.imports, typeName(n.X).Name) && slices.Contains(lockNames, n.Sel.Name)
		case *ast.Ident:
			found = found || slices.Contains(x.imports, ".") && slices.Contains(lockNames, n.Name)
		default:
			return true
		}
		return false
	})
	return found
}

func (x *exposures) members(owner string, fields *ast.FieldList) {
	for _, field := range fields.List {
		for _, name := range field.Names {
			x.member(owner, name, field.Type)
		}
		if field.Names != nil {
			continue
		}
		name := typeName(field.Type)
		x.member(owner, name, field.Type)
		if inner, ok := x.hidden[name.Name]; ok && !x.promoted[[2]string{owner, name.Name}] {
			x.promoted[[2]string{owner, name.Name}] = true
			delete(x.hidden, name.Name) // a type may embed a pointer to itself
			x.shows(owner, inner)
			x.hidden[name.Name] = inner
		}
	}
}

// typeName returns T for *p.T[A] and the like.
func typeName(typ ast.Expr) *ast.Ident {
	switch typ := typ.(type) {
	case *ast.Ident:
		return typ
	case *ast.SelectorExpr:
		return typ.Sel
	case *ast.StarExpr:
		return typeName(typ.X)
	case *ast.IndexExpr:
		return typeName(typ.X)
	case *ast.IndexListExpr:
		return typeName(typ.X)
	}
	return ast.NewIdent("_")
}

// typeOf returns the part of value that names its type, or nil.
func typeOf(value ast.Expr) ast.Expr {
	switch value := value.(type) {
	case *ast.UnaryExpr:
		return typeOf(value.X)
	case *ast.CompositeLit:
		return value.Type
	case *ast.FuncLit:
		return value.Type
	case *ast.CallExpr:
		if name := typeName(value.Fun).Name; (name == "new" || name == "make") && len(value.Args) > 0 {
			return value.Args[0]
		}
		return value.Fun // perhaps NewCond
	}
	return nil
}
