package detect_test

import (
	"fmt"
	"strings"

	"github.com/schedsync-go/schedsync/internal/detect"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A lock tells its Slot of each request, result and release.
func ExampleSlot() {
	headline := detect.Handler(func(_ finding.Kind, text string) {
		line, _, _ := strings.Cut(text, "\n")
		fmt.Println(line)
	})
	defer detect.SetHandler(detect.SetHandler(&headline))

	const exclusive, acquired = 0, true
	var a, b detect.Slot
	for _, order := range [][]*detect.Slot{{&a, &b}, {&b, &a}} {
		for _, s := range order {
			s.Request(exclusive)
			s.Result(exclusive, acquired)
		}
		a.Release()
		b.Release()
	}
	// Output: schedsync: possible deadlock: 2 locks are taken in a cyclic order
}
