package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"
)

// The load. All keys together fit in the cache, so no eviction blurs the checks.
const (
	cacheWriteEvery     = 10 // requests
	directoryWriteEvery = 1000
	deleteEvery         = 5 // writes
	keysPerClient       = 16
	valuesPerClient     = 16
	valueSize           = 64
)

var errWrongAnswer = errors.New("wrong answer")

// A store is a cache or a directory, called directly or over HTTP.
type store interface {
	Get(ctx context.Context, key string) (value []byte, found bool, err error)
	Put(ctx context.Context, key string, value []byte) (replaced bool, err error)
	Delete(ctx context.Context, key string) (found bool, err error)
}

// A client sends one request after another. Nobody else uses its keys, so it
// knows the right answer to each.
type client struct {
	store      store
	writeEvery uint64
	random     rand.PCG
	slots      [keysPerClient]slot
	values     [valuesPerClient][]byte
	requests   uint64
	latencies  []time.Duration
}

// A slot is a key and what the store must hold for it; nil means nothing.
type slot struct {
	key   string
	value []byte
}

// newClient returns a client whose requests depend on id alone, so that both
// locks get the same ones.
func newClient(id int, s store, writeEvery uint64) *client {
	c := &client{store: s, writeEvery: writeEvery}
	c.random.Seed(uint64(id), 1)
	for i := range c.slots {
		c.slots[i].key = fmt.Sprintf("client%d-key%d", id, i)
	}
	for i := range c.values {
		c.values[i] = fmt.Appendf(nil, "%-*s", valueSize, fmt.Sprintf("client%d-value%d", id, i))
	}
	return c
}

// fill stores a value under every key, which also opens the connection.
func (c *client) fill(ctx context.Context) error {
	for i := range c.slots {
		if err := c.put(ctx, &c.slots[i], c.values[i%valuesPerClient]); err != nil {
			return err
		}
	}
	return nil
}

// run sends requests until the deadline, and times one in every stride.
func (c *client) run(ctx context.Context, deadline time.Time, stride int) error {
	for {
		for range stride - 1 {
			if err := c.step(ctx); err != nil {
				return err
			}
		}
		start := time.Now()
		if err := c.step(ctx); err != nil {
			return err
		}
		c.latencies = append(c.latencies, time.Since(start))
		if start.After(deadline) {
			return nil
		}
	}
}

// step sends one random request and checks the answer.
func (c *client) step(ctx context.Context) error {
	c.requests++
	bits := c.random.Uint64()
	s := &c.slots[bits%keysPerClient]
	switch draw := bits >> 32; {
	case draw%c.writeEvery != 0:
		return c.get(ctx, s)
	case draw/c.writeEvery%deleteEvery != 0:
		return c.put(ctx, s, c.values[(bits>>16)%valuesPerClient])
	default:
		return c.delete(ctx, s)
	}
}

func (c *client) get(ctx context.Context, s *slot) error {
	value, found, err := c.store.Get(ctx, s.key)
	if err != nil {
		return err
	}
	if !bytes.Equal(value, s.value) {
		return fmt.Errorf("%w: GET %s gave %q, want %q", errWrongAnswer, s.key, value, s.value)
	}
	return s.advance("GET", found, s.value)
}

func (c *client) put(ctx context.Context, s *slot, value []byte) error {
	replaced, err := c.store.Put(ctx, s.key, value)
	if err != nil {
		return err
	}
	return s.advance("PUT", replaced, value)
}

func (c *client) delete(ctx context.Context, s *slot) error {
	found, err := c.store.Delete(ctx, s.key)
	if err != nil {
		return err
	}
	return s.advance("DELETE", found, nil)
}

// advance checks whether a request should have found the key, and notes what
// the key holds after it.
func (s *slot) advance(method string, found bool, next []byte) error {
	if want := s.value != nil; found != want {
		return fmt.Errorf("%w: %s %s: found is %t, want %t", errWrongAnswer, method, s.key, found, want)
	}
	s.value = next
	return nil
}
