package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// directStride is how many direct calls go by for each one that is timed.
// Reading the clock costs as much as a call, and would dilute the contention.
const directStride = 61

// A sample is the outcome of one run.
type sample struct {
	requests uint64
	rate     float64 // requests a second
	p99      time.Duration
	worst    time.Duration // shows what p99 cannot: a few requests paying for the rest
	cpu      time.Duration // of the whole process, per request; 0 if unknown
}

// measureDirect loads a cache through its methods.
func measureDirect(ctx context.Context, kind lockKind, p plan) (sample, error) {
	c := newCache(kind.newLock(), defaultCapacity)
	return measure(ctx, c, directClients(p.clients, c, cacheWriteEvery), p.duration, directStride)
}

// measureDirectory loads a directory through its methods.
func measureDirectory(ctx context.Context, kind lockKind, p plan) (sample, error) {
	d := newDirectory(kind, defaultCapacity)
	return load(ctx, directClients(p.clients, d, directoryWriteEvery), p.duration, directStride)
}

func directClients(n int, s store, writeEvery uint64) []*client {
	clients := make([]*client, n)
	for id := range clients {
		clients[id] = newClient(id, s, writeEvery)
	}
	return clients
}

// measureHTTP serves a cache on a loopback port and loads it there.
func measureHTTP(ctx context.Context, kind lockKind, p plan) (_ sample, err error) {
	s := newService(kind, defaultCapacity, defaultConfig)
	srv, err := startServer(ctx, anyLoopbackPort, s.handler())
	if err != nil {
		return sample{}, err
	}
	defer func() { err = errors.Join(err, srv.shutdown(ctx)) }()
	clients := make([]*client, p.clients)
	for id := range clients {
		r := newRemote(srv.url)
		defer r.close()
		clients[id] = newClient(id, r, cacheWriteEvery)
	}
	return measure(ctx, s.cache, clients, p.duration, 1)
}

// measure loads the empty cache c through clients, and checks its counters.
func measure(ctx context.Context, c *cache, clients []*client, d time.Duration, stride int) (sample, error) {
	s, err := load(ctx, clients, d, stride)
	if err != nil {
		return sample{}, err
	}
	return s, checkCounts(ctx, c, s.requests+uint64(len(clients))*keysPerClient)
}

// load has clients fill their empty store, and then runs them for d.
func load(ctx context.Context, clients []*client, d time.Duration, stride int) (sample, error) {
	fill := func(ctx context.Context, cl *client) error { return cl.fill(ctx) }
	if err := together(ctx, clients, fill); err != nil {
		return sample{}, err
	}
	runtime.GC() // no run pays for the garbage of the one before

	startCPU, start := harness.CPUTime(), time.Now()
	err := together(ctx, clients, func(ctx context.Context, cl *client) error {
		return cl.run(ctx, start.Add(d), stride)
	})
	elapsed, cpu := time.Since(start), harness.CPUTime()-startCPU
	if err != nil {
		return sample{}, err
	}

	var requests uint64
	var latencies []time.Duration
	for _, cl := range clients {
		requests += cl.requests
		latencies = append(latencies, cl.latencies...)
	}
	return sample{
		requests: requests,
		rate:     float64(requests) / elapsed.Seconds(),
		p99:      percentile(latencies, 99),
		worst:    slices.Max(latencies),
		cpu:      cpu / time.Duration(requests),
	}, nil
}

// together runs f for all clients at once. The first error stops the others.
func together(ctx context.Context, clients []*client, f func(context.Context, *client) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var wg sync.WaitGroup
	for _, cl := range clients {
		wg.Go(func() {
			// A context each, as real requests have: waiters on a shared one
			// would contend for its channel.
			own, cancel := context.WithCancel(ctx)
			defer cancel()
			if err := f(own, cl); err != nil {
				fail(err)
			}
		})
	}
	wg.Wait()
	return context.Cause(ctx)
}

// checkCounts compares the requests sent with the cache's counters. Those are
// plain integers, so a lock that let two in at once would lose increments.
func checkCounts(ctx context.Context, c *cache, sent uint64) error {
	s, err := c.Stats(ctx)
	if err != nil {
		return err
	}
	if counted := s.Hits + s.Misses + s.Puts + s.Deletes; counted != sent {
		return fmt.Errorf("%w: the cache counted %d requests of %d", errWrongAnswer, counted, sent)
	}
	return nil
}

// percentile returns the least of values that p percent of them do not exceed.
// It sorts values, which must not be empty.
func percentile(values []time.Duration, p int64) time.Duration {
	slices.Sort(values)
	return values[(int64(len(values))*p-1)/100]
}
