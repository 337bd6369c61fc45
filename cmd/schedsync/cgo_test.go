//go:build cgo

package main

import "testing"

func TestCgoFilesAreSwapped(t *testing.T) {
	const src = "package p\n\n// #include \"one.h\"\nimport \"C\"\nimport \"sync\"\n\nvar Mu sync.Mutex\nvar _ = C.ONE\n"
	s := newSandbox(t, proof.with(tree{"p.go": src, "one.h": "#define ONE 1\n"}))
	s.run(0, "try -- go build")
}
