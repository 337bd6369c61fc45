package main

import (
	"slices"
	"testing"
)

func TestLRUEvictsTheLeastRecentlyUsed(t *testing.T) {
	unit := cost("a", nil)
	l := newLRU(3 * unit)
	expect := func(newestFirst ...string) {
		t.Helper()
		var keys []string
		size := 0
		for e := l.ring.next; e != &l.ring; e = e.next {
			keys = append(keys, e.key)
			size += cost(e.key, e.value)
		}
		if !slices.Equal(keys, newestFirst) || len(l.entries) != len(keys) || l.size != size {
			t.Fatalf("keys %q (%d in the map), size %d; want %q, size %d", keys, len(l.entries), l.size, newestFirst, size)
		}
	}

	for _, key := range []string{"a", "b", "c"} {
		l.put(key, nil)
	}
	expect("c", "b", "a")
	l.get("a")
	expect("a", "c", "b")
	l.put("d", nil)
	expect("d", "a", "c")
	if replaced, evicted := l.put("c", make([]byte, 2*unit)); !replaced || evicted != 2 {
		t.Errorf("growing c to the capacity: replaced %t, evicted %d; want true, 2", replaced, evicted)
	}
	expect("c")
	l.remove("c")
	expect()
}
