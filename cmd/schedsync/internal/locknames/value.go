package locknames

import (
	"go/token"
	"go/types"
)

// A value is what is known about the storage that an expression stands for.
// A pointer and its target are the same value.
type value struct {
	kind    kind
	name    string     // without the package; empty unless kind is alias or later
	pkg     *listed    // that declares it
	decl    token.Pos  // of a local
	typ     types.Type // behind any interface or Cond, if known; may be nil
	wrapper *listed    // that declares the innermost wrapper, if v is named after what holds that
	method  bool       // reached through a method value, such as mu.Lock
}

type kind uint8

const (
	unknown kind = iota // the source does not say
	nothing             // nil, or a variable that is being followed already
	fresh               // just allocated, and not yet in any variable
	typed               // a struct whose type names its fields
	alias               // a variable that stands for locks with other names
	local               // a local variable
	held                // a field or package variable
)

// named reports whether v has a name of its own.
func (v value) named() bool { return v.kind == local || v.kind == held }

// settled reports whether v is enough to name a lock.
func (v value) settled() bool { return v.named() || v.kind == typed }

func (v value) same(w value) bool {
	if v.kind != w.kind || v.name != w.name || v.pkg != w.pkg {
		return false
	}
	a, b := typeName(v.typ), typeName(w.typ)
	return v.name != "" || a == b || a != nil && b != nil && a.Pos() == b.Pos()
}

// agree returns the value that all of values are, nothing aside, or unknown.
func agree(values []value) value {
	common := value{kind: nothing}
	for _, v := range values {
		switch {
		case v.kind == nothing:
		case common.kind == nothing:
			common = v
		case !common.same(v):
			return value{}
		}
	}
	return common
}

// lock returns v as a Lock. It must have a name.
func (v value) lock() Lock {
	return Lock{Name: v.pkg.Name + "." + v.name, Package: v.pkg.path(), Origin: v.pkg.origin(), Known: v.named()}
}
