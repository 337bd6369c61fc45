// Package keytext writes the key of a keyed lock for a profile to show.
package keytext

import (
	"encoding/hex"
	"reflect"
	"strconv"
)

// Of returns k much as Go source would have it. It calls no method of k and follows no pointer,
// since either could race with the program, or take a lock.
func Of[K comparable](k K) string { return string(appendValue(nil, reflect.ValueOf(&k).Elem())) }

func appendValue(b []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		return strconv.AppendQuote(b, v.String())
	case kind == reflect.Bool:
		return strconv.AppendBool(b, v.Bool())
	case v.CanInt():
		return strconv.AppendInt(b, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(b, v.Uint(), 10)
	case v.CanFloat():
		return strconv.AppendFloat(b, v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return append(b, strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())...)
	case kind == reflect.Struct:
		return appendList(b, v.NumField(), v.Field)
	case kind == reflect.Array && v.Type().Elem().Kind() == reflect.Uint8: // such as a UUID or a hash
		for i := range v.Len() {
			b = hex.AppendEncode(b, []byte{byte(v.Index(i).Uint())})
		}
		return b
	case kind == reflect.Array:
		return appendList(b, v.Len(), v.Index)
	case v.IsNil():
		return append(b, "nil"...)
	case kind == reflect.Interface:
		return appendValue(b, v.Elem())
	default: // a pointer or a channel
		return strconv.AppendUint(append(b, "0x"...), uint64(v.Pointer()), 16)
	}
}

func appendList(b []byte, n int, element func(int) reflect.Value) []byte {
	b = append(b, '{')
	for i := range n {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = appendValue(b, element(i))
	}
	return append(b, '}')
}
