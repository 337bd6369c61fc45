package detect

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func leadsTo(r, goal *record, seen map[*record]bool) bool {
	seen[r] = true
	for k := r.after.first; k != nil && !seen[goal]; k = k.next {
		if !seen[k.item.to] {
			leadsTo(k.item.to, goal, seen)
		}
	}
	return seen[goal]
}

func TestLevelsAndTableAgreeWithAPlainSearch(t *testing.T) {
	for seed := range uint64(60) {
		random, records := rand.New(rand.NewPCG(seed, 0)), make([]record, 40)
		for i := range records {
			records[i].number = uint64(i)
		}
		var all []*edge
		for range 600 {
			i, j := random.IntN(len(records)), random.IntN(len(records))
			if random.Uint64N(1+seed*seed) != 0 { // the later seeds keep to one order for longer
				i, j = min(i, j), max(i, j)
			}
			from, to := &records[i], &records[j]
			at := slices.IndexFunc(all, func(e *edge) bool { return e.from == from && e.to == to })
			switch e := findEdge(from, to); {
			case (e != nil) != (at >= 0):
				t.Fatalf("seed %d: found %v for the edge at index %d", seed, e, at)
			case e != nil:
				e.remove()
				all = slices.Delete(all, at, at+1)
			case i != j:
				if want := leadsTo(to, from, map[*record]bool{}); relevel(from, to) != want {
					t.Fatalf("seed %d: the edge from %d to %d closes a cycle: %v, but not by the levels", seed, i, j, want)
				}
				all = append(all, &edge{from: from, to: to})
				all[len(all)-1].insert()
			}
		}
		for i := range records {
			records[i].clear()
		}
		if edges != 0 {
			t.Fatalf("seed %d: %d edges are left", seed, edges)
		}
	}
}
