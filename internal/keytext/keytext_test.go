package keytext_test

import (
	"fmt"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/keytext"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func ExampleOf() {
	type row struct {
		table string
		id    int
	}
	fmt.Println(keytext.Of(row{"users", 7}))
	// Output: {"users", 7}
}

type loud uint8

func (loud) String() string { panic("a method of the key was called") }

func TestEveryKindOfKey(t *testing.T) {
	p := new(int)
	for _, c := range [][2]string{
		{keytext.Of("a\x00\x1b"), `"a\x00\x1b"`},
		{keytext.Of([2]bool{true}), "{true, false}"},
		{keytext.Of([3]byte{0, 0xab, 1}), "00ab01"},
		{keytext.Of(float32(0.1)), "0.1"},
		{keytext.Of(1 + 2i), "(1+2i)"},
		{keytext.Of[fmt.Stringer](loud(3)), "3"},
		{keytext.Of[fmt.Stringer](nil), "nil"},
		{keytext.Of[chan int](nil), "nil"},
		{keytext.Of(p), fmt.Sprintf("%p", p)},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
