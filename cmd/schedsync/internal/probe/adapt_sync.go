package probe

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
)

func adaptMutex(file *ast.File) ([]edit, error) {
	return renameMethods(file, "Mutex", "Lock", "TryLock", "Unlock")
}

// adaptRWMutex also hides the Mutex inside, and has each wait announced.
func adaptRWMutex(file *ast.File) ([]edit, error) {
	edits, err := renameMethods(file, "RWMutex", "Lock", "RLock", "RUnlock", "TryLock", "TryRLock", "Unlock")
	if err != nil {
		return nil, err
	}
	waits := 0
	for node := range ast.Preorder(file) {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			continue
		}
		switch fun := call.Fun.(type) {
		case *ast.Ident:
			if strings.HasPrefix(fun.Name, "runtime_Semacquire") {
				edits = append(edits, edit{call.Pos(), "rw.w.probeBlocks(); "})
				waits++
			}
		case *ast.SelectorExpr:
			if field, ok := fun.X.(*ast.SelectorExpr); !ok || field.Sel.Name != "w" {
				continue
			}
			prefix := "raw"
			if fun.Sel.Name == "Lock" {
				prefix = "inner"
				waits++
			}
			edits = append(edits, edit{fun.Sel.Pos(), prefix})
		}
	}
	if waits != 3 {
		return nil, fmt.Errorf("RWMutex waits in %d places, not in 3", waits)
	}
	return edits, nil
}

// renameMethods puts "raw" before the methods of a lock. One that the probe does not
// know might lock unseen, so is an error.
func renameMethods(file *ast.File, lock string, want ...string) (edits []edit, err error) {
	var have []string
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && receiver(f) == lock && f.Name.IsExported() && f.Name.Name != "RLocker" {
			have = append(have, f.Name.Name)
			edits = append(edits, edit{f.Name.Pos(), "raw"})
		}
	}
	if slices.Sort(have); !slices.Equal(have, want) {
		return nil, fmt.Errorf("%s has the methods %v, not %v", lock, have, want)
	}
	return edits, nil
}

// receiver returns T for a method of *T.
func receiver(f *ast.FuncDecl) string {
	if f.Recv != nil && len(f.Recv.List) == 1 {
		if star, ok := f.Recv.List[0].Type.(*ast.StarExpr); ok {
			if name, ok := star.X.(*ast.Ident); ok {
				return name.Name
			}
		}
	}
	return ""
}
