//go:build race

package keyed

import (
	"reflect"

	"github.com/schedsync-go/schedsync/internal/annotate"
)

// The detector keeps a clock for each address. A key's clocks must outlast its
// entry, so its hash selects them from a fixed number.
var clocks [1 << 16]struct{ writers, readers byte }

func raceAcquire(hash uint64, m mode) {
	c := &clocks[uint16(hash>>32)]
	annotate.Receive(&c.writers)
	if m != reading {
		annotate.Receive(&c.readers)
	}
}

func raceRelease(hash uint64, m mode) {
	if c := &clocks[uint16(hash>>32)]; m == reading {
		annotate.Publish(&c.readers)
	} else {
		annotate.Publish(&c.writers)
	}
}

// A name is a key as it is stored and compared.
//
// The compiler compares structs and arrays, in an interface or not, by functions
// that the detector watches. It would report them for reading the key of another
// goroutine, and an edge to prevent that would hide races. So such a key is spelled
// out by the goroutine that brings it, and the spellings are compared.
type name[K comparable] struct {
	key      K // also keeps the addresses in spelling from being reused
	spelling string
}

func nameOf[K comparable](k K) name[K] {
	switch reflect.TypeFor[K]().Kind() {
	case reflect.Struct, reflect.Array, reflect.Interface:
		return name[K]{k, string(spell([]byte{0}, reflect.ValueOf(&k).Elem()))}
	default:
		return name[K]{key: k}
	}
}

//go:norace
func (n *name[K]) is(other name[K]) bool {
	if n.spelling != "" {
		return n.spelling == other.spelling
	}
	return n.key == other.key
}
