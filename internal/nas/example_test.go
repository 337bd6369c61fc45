package nas_test

import (
	"fmt"

	"github.com/schedsync-go/schedsync/internal/nas"
)

// The matrix is symmetric.
func ExampleClass_Matrix() {
	a := nas.S.Matrix()
	at := func(i, j int) float64 {
		x := make([]float64, nas.S.N)
		x[j] = 1
		return a.RowTimes(i, x)
	}
	entries, mirrored := 0, 0
	for j := range nas.S.N {
		if at(0, j) != 0 {
			entries++
			if fmt.Sprintf("%.12g", at(0, j)) == fmt.Sprintf("%.12g", at(j, 0)) {
				mirrored++
			}
		}
	}
	fmt.Println(entries > nas.S.K, mirrored == entries)
	// Output: true true
}
