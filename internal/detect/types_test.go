package detect

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// canHang tries all ways to let some goroutines, each in one of the nestings, wait in a circle.
func canHang(nestings []Nesting, chosen []Nesting, written []bool) bool {
	holds := func(n Nesting, lock int) bool {
		return written[lock] && slices.ContainsFunc(n.Held, func(u Use) bool { return u.Type == lock })
	}
	if len(chosen) > 1 && holds(chosen[0], chosen[len(chosen)-1].Wanted.Type) {
		return true
	}
	for _, n := range nestings {
		fits := len(chosen) == 0 || holds(n, chosen[len(chosen)-1].Wanted.Type)
		for _, other := range chosen {
			fits = fits && other.Wanted.Type != n.Wanted.Type && !slices.ContainsFunc(n.Held, func(u Use) bool {
				return slices.ContainsFunc(other.Held, func(v Use) bool { return u.Type == v.Type && u.How&v.How&finding.Shared == 0 })
			})
		}
		if fits && canHang(nestings, append(slices.Clip(chosen), n), written) {
			return true
		}
	}
	return false
}

// No cycle that can hang is dropped. One that cannot is, unless an order was seen under different gates.
func TestGatesAndReadersAgreeWithTryingAllWays(t *testing.T) {
	const locks = 7
	hangs, drops := 0, 0
	for seed := range uint64(4000) {
		random := rand.New(rand.NewPCG(seed, 0))
		var nestings []Nesting
		written, orders, repeated := make([]bool, locks), map[[2]int]bool{}, false
		for range 2 + random.IntN(5) {
			var uses []Use
			for _, lock := range random.Perm(locks)[:2+random.IntN(2)] {
				u := Use{Type: lock, How: finding.How(random.IntN(2)) * finding.Shared}
				uses, written[lock] = append(uses, u), written[lock] || u.How == 0
			}
			n := Nesting{uses[:len(uses)-1], uses[len(uses)-1]}
			for _, u := range n.Held {
				repeated = repeated || orders[[2]int{u.Type, n.Wanted.Type}]
				orders[[2]int{u.Type, n.Wanted.Type}] = true
			}
			nestings = append(nestings, n)
		}
		found, want := len(CyclesOfTypes(nestings)) > 0, canHang(nestings, nil, written)
		if found != want && (want || !repeated) {
			t.Fatalf("seed %d: found %v, want %v, in %v", seed, found, want, nestings)
		}
		for order := range orders {
			if !found && orders[[2]int{order[1], order[0]}] {
				drops++
			}
		}
		if want {
			hangs++
		}
	}
	if hangs < 100 || drops < 100 {
		t.Errorf("only %d cases could hang, and %d opposite orders were dropped", hangs, drops)
	}
}
