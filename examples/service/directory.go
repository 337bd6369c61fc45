package main

import (
	"context"
	"errors"
	"strings"
)

var errFull = errors.New("directory is full")

// A directory is a map behind a reader-writer lock. It evicts nothing, so unlike
// in a cache a read changes nothing, and readers share the lock. Contexts and
// values are treated as in a cache.
type directory struct {
	reader, writer guard // the two sides of one lock
	entries        map[string][]byte
	room           int // bytes
}

func newDirectory(kind lockKind, capacity int) *directory {
	reader, writer := kind.newRWLock()
	return &directory{reader: reader, writer: writer, entries: make(map[string][]byte), room: capacity}
}

// Get returns the value of key.
func (d *directory) Get(ctx context.Context, key string) (value []byte, found bool, err error) {
	if err := d.reader.lock(ctx); err != nil {
		return nil, false, err
	}
	defer d.reader.unlock()
	value, found = d.entries[key]
	return value, found, nil
}

// Put stores value under key, if there is room.
func (d *directory) Put(ctx context.Context, key string, value []byte) (replaced bool, err error) {
	key = strings.Clone(key) // it may be a slice of a whole request line
	if err := d.writer.lock(ctx); err != nil {
		return false, err
	}
	defer d.writer.unlock()
	room := d.room - cost(key, value)
	old, replaced := d.entries[key]
	if replaced {
		room += cost(key, old)
	}
	if room < 0 {
		return false, errFull
	}
	d.entries[key], d.room = value, room
	return replaced, nil
}

// Delete removes key.
func (d *directory) Delete(ctx context.Context, key string) (found bool, err error) {
	if err := d.writer.lock(ctx); err != nil {
		return false, err
	}
	defer d.writer.unlock()
	old, found := d.entries[key]
	if found {
		d.room += cost(key, old)
		delete(d.entries, key)
	}
	return found, nil
}
