package detect_test

import (
	"fmt"
	"strings"

	"github.com/schedsync-go/schedsync/internal/detect"
)

// A lock tells its Slot of each request, result and release.
func ExampleSlot() {
	headline := detect.Handler(func(_ detect.Kind, text string) {
		line, _, _ := strings.Cut(text, "\n")
		fmt.Println(line)
	})
	defer detect.SetHandler(detect.SetHandler(&headline))

	const shared, bounded, acquired = false, false, true
	var a, b detect.Slot
	for _, order := range [][]*detect.Slot{{&a, &b}, {&b, &a}} {
		for _, s := range order {
			s.Request(shared, bounded)
			s.Result(shared, acquired)
		}
		a.Release()
		b.Release()
	}
	// Output: schedsync: possible deadlock: 2 locks are taken in a cyclic order
}
