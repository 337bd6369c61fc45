package wait

import "testing"

func skips(g *Gamble) (n int) {
	for !g.Try() {
		n++
	}
	return n
}

func TestGamblePassesUpChancesAfterLosses(t *testing.T) {
	var g Gamble
	for _, want := range []int{0, 1, 3, 7, 15, 31, 63, maxPause, maxPause} {
		if g.Record(false); skips(&g) != want {
			t.Fatalf("a loss did not cost %d chances", want)
		}
	}
	g.Record(true)
	if g.Record(false); skips(&g) != maxPause/2 {
		t.Error("a win did not halve the cost of the next loss")
	}
}
