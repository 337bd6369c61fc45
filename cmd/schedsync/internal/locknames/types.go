package locknames

import "go/types"

// pointee returns what t points to, or t if it is no pointer.
func pointee(t types.Type) types.Type {
	if t == nil {
		return types.Typ[types.Invalid]
	}
	if p, ok := t.Underlying().(*types.Pointer); ok {
		t = p.Elem()
	}
	return types.Unalias(t)
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	s, _ := pointee(t).Underlying().(*types.Struct)
	return s
}

// typeName returns the named type that t is or points to, or nil.
func typeName(t types.Type) *types.TypeName {
	if named, ok := pointee(t).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// isSync reports whether obj is called name in sync or in its replacement.
func isSync(obj types.Object, name string) bool {
	return obj.Name() == name && obj.Pkg() != nil && (obj.Pkg().Path() == "sync" || obj.Pkg().Path() == library)
}

func isCond(t types.Type) bool {
	name := typeName(t)
	return name != nil && isSync(name, "Cond")
}

func isCondLocker(v *types.Var) bool { return v.IsField() && isSync(v, "L") }

// hidesType reports whether a t stands for a lock of some other type.
func hidesType(t types.Type) bool { return types.IsInterface(t) || isCond(t) }

// isReference reports whether a t may stand for a lock declared elsewhere.
func isReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Signature:
		return true
	}
	return hidesType(t)
}

func isFunc(t types.Type) bool {
	_, ok := pointee(t).Underlying().(*types.Signature)
	return ok
}

// onlyWraps reports whether t is a struct that only wraps a lock: it has one
// field of any size, and embeds it or has a Lock method.
func onlyWraps(t types.Type) bool {
	var only *types.Var
	for field := range structOf(t).Fields() {
		if isEmpty(field.Type(), maxNesting) {
			continue
		}
		if only != nil {
			return false
		}
		only = field
	}
	if only == nil || only.Embedded() {
		return only != nil
	}
	method, index, _ := types.LookupFieldOrMethod(pointee(t), true, nil, "Lock")
	return method != nil && len(index) == 1 // longer if promoted from a noCopy
}

// maxNesting stops isEmpty in wrong source, where a type may contain itself.
const maxNesting = 8

// isEmpty reports whether a t takes no memory, looking depth levels into it.
func isEmpty(t types.Type, depth int) bool {
	if depth == 0 {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Array:
		return t.Len() == 0 || isEmpty(t.Elem(), depth-1)
	case *types.Struct:
		for field := range t.Fields() {
			if !isEmpty(field.Type(), depth-1) {
				return false
			}
		}
		return true
	}
	return false
}

// namesItsFields reports whether the locks in a t have the same names wherever
// the t is. If so, there is no need to find out where it is.
func (r *Resolver) namesItsFields(t types.Type) bool {
	s := structOf(t)
	return s != nil && s.NumFields() > 0 && typeName(t) != nil && !r.loader.partOfLock(s.Field(0)) && !r.isWrapper(t)
}

// A step selects a field from a struct of type owner.
type step struct {
	owner types.Type
	field *types.Var
}

// fieldPath returns the steps from a t along index, a path of field numbers.
func fieldPath(t types.Type, index []int) []step {
	var path []step
	for _, i := range index {
		s := structOf(t)
		if s == nil || i >= s.NumFields() {
			break
		}
		path = append(path, step{t, s.Field(i)})
		t = s.Field(i).Type()
	}
	return path
}

// soleEmbedded reports whether the step's field is the only embedded one.
func (s step) soleEmbedded() bool {
	for field := range structOf(s.owner).Fields() {
		if field.Embedded() != (field == s.field) {
			return false
		}
	}
	return true
}
