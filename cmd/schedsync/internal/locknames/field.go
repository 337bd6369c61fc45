package locknames

import "go/types"

// walk returns the field of v at the end of path.
func (q *query) walk(v value, path []step) value {
	for _, step := range path {
		v = q.field(v, step)
	}
	return v
}

// field returns a field of holder.
func (q *query) field(holder value, s step) value {
	t := s.field.Type()
	switch {
	case q.loader.partOfLock(s.field): // such as Cond.L
		return holder
	case q.namesItsFields(t):
		return value{kind: typed, typ: t}
	}
	v, target := q.declared(s.field), q.target(s.field)
	switch {
	case target.kind == nothing, target.settled() && !target.same(v):
		return target
	case !v.named():
		v = anonymousField(holder, s)
	case (holder.kind == held || holder.kind == local && q.forProfile) && q.isWrapper(s.owner):
		holder.wrapper = v.pkg
		v = holder
	}
	v.typ = t
	if hidesType(t) {
		v.typ = target.typ
	}
	return v
}

// declared returns field as Type.field, or unknown if its struct has no name.
// After `type B A` that is A, which keeps the name across a conversion.
func (q *query) declared(field *types.Var) value {
	owner := structName(q.loader.enclosing(field.Pos()))
	if owner == "" {
		return value{}
	}
	return value{kind: held, name: owner + "." + field.Name(), pkg: q.loader.packageAt(field.Pos())}
}

// anonymousField names a field of an anonymous struct through its holder.
func anonymousField(holder value, s step) value {
	if holder.name == "" {
		return value{}
	}
	if !s.soleEmbedded() {
		holder.name += "." + s.field.Name()
	}
	return holder
}
