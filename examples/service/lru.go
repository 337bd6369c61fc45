package main

import "strings"

// entryOverhead is roughly what an entry and its map slot take. Charging it
// keeps a flood of empty values within the capacity too.
const entryOverhead = 128

// An lru maps keys to values within a budget of bytes, and makes room by
// dropping what was used least recently. It is not safe for concurrent use.
type lru struct {
	capacity int
	size     int // the sum of the entries' costs
	entries  map[string]*entry
	ring     entry // sentinel: ring.next is the newest entry, ring.prev the oldest
}

type entry struct {
	prev, next *entry
	key        string
	value      []byte
}

func cost(key string, value []byte) int { return len(key) + len(value) + entryOverhead }

func newLRU(capacity int) *lru {
	l := &lru{capacity: capacity, entries: make(map[string]*entry)}
	l.ring.prev, l.ring.next = &l.ring, &l.ring
	return l
}

// get returns the value of key and makes it the newest.
func (l *lru) get(key string) (value []byte, found bool) {
	e, found := l.entries[key]
	if !found {
		return nil, false
	}
	l.unlink(e)
	l.linkNewest(e)
	return e.value, true
}

// put stores value, whose cost must not exceed the capacity, as the newest.
func (l *lru) put(key string, value []byte) (replaced bool, evicted uint64) {
	e, replaced := l.entries[key]
	if replaced {
		l.unlink(e)
		l.size -= cost(key, e.value)
	} else {
		e = &entry{key: strings.Clone(key)} // key may be a slice of a whole request line
		l.entries[e.key] = e
	}
	e.value = value
	l.linkNewest(e)
	l.size += cost(key, value)
	for ; l.size > l.capacity; evicted++ {
		l.remove(l.ring.prev.key)
	}
	return replaced, evicted
}

func (l *lru) remove(key string) (found bool) {
	e, found := l.entries[key]
	if found {
		l.unlink(e)
		l.size -= cost(key, e.value)
		delete(l.entries, key)
	}
	return found
}

func (*lru) unlink(e *entry) {
	e.prev.next, e.next.prev = e.next, e.prev
}

func (l *lru) linkNewest(e *entry) {
	e.prev, e.next = &l.ring, l.ring.next
	e.prev.next, e.next.prev = e, e
}
