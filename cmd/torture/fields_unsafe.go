package main

import (
	"fmt"
	"io"
	"reflect"
	"strings"
)

// maxFields bounds a dump, since a queue of waiters can be long.
const maxFields = 400

// printFields prints the numbers and pointers that v leads to, nearest first.
// It reads them without synchronization, so they agree only if v is at rest.
func printFields(w io.Writer, v reflect.Value) {
	p := fieldPrinter{w: w, seen: map[uintptr]bool{}, queue: []field{{"", v}}}
	for i := 0; i < len(p.queue); i++ {
		p.print(p.queue[i].path, p.queue[i].value)
	}
	if p.lines > maxFields {
		printf(w, "  and more\n")
	}
}

type field struct {
	path  string
	value reflect.Value
}

type fieldPrinter struct {
	w     io.Writer
	seen  map[uintptr]bool
	queue []field
	lines int
}

func (p *fieldPrinter) print(path string, v reflect.Value) {
	if p.lines > maxFields {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		p.printStruct(path, v)
	case reflect.Array, reflect.Slice:
		for i := range v.Len() {
			p.print(fmt.Sprintf("%s[%d]", path, i), v.Index(i))
		}
	case reflect.Pointer:
		p.line(path, fmt.Sprintf("%#x", v.Pointer()))
		if !v.IsNil() && !p.seen[v.Pointer()] {
			p.seen[v.Pointer()] = true
			p.queue = append(p.queue, field{path, v.Elem()})
		}
	case reflect.Interface:
		p.line(path, fmt.Sprintf("nil: %t", v.IsNil()))
	case reflect.Uint32, reflect.Uint64:
		p.line(path, fmt.Sprintf("%d (%#[1]x)", v.Uint()))
	default:
		p.line(path, fmt.Sprint(v))
	}
}

func (p *fieldPrinter) printStruct(path string, v reflect.Value) {
	t := v.Type()
	if t.PkgPath() == "sync/atomic" && strings.HasPrefix(t.Name(), "Pointer[") {
		load, _ := reflect.PointerTo(t).MethodByName("Load")
		p.print(path, reflect.NewAt(load.Type.Out(0).Elem(), v.FieldByName("v").UnsafePointer()))
		return
	}
	for i := range t.NumField() {
		switch f := t.Field(i); {
		case f.Name == "_":
		case f.Anonymous || f.Name == "v" || f.Name == "Plain": // wrappers of atomics
			p.print(path, v.Field(i))
		default:
			p.print(path+"."+f.Name, v.Field(i))
		}
	}
}

func (p *fieldPrinter) line(path, value string) {
	if path != "" {
		p.lines++
		printf(p.w, "  %s = %s\n", strings.TrimPrefix(path, "."), value)
	}
}
