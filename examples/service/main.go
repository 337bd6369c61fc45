// Service is an HTTP cache that runs on sync.Mutex or on schedsync.Mutex.
//
// With no flags it loads itself on a loopback port for a few seconds, checks
// every answer, and prints the two locks side by side:
//
//	go run ./examples/service
//
// With -serve it keeps serving until it is interrupted:
//
//	go run ./examples/service -serve
//	curl -X PUT -d world http://127.0.0.1:8080/cache/hello
//	curl http://127.0.0.1:8080/cache/hello
//
// The routes are:
//
//	GET    /cache/{key}   200 with the value, or 404
//	PUT    /cache/{key}   201 if new, 204 if replaced, 413 if too large
//	DELETE /cache/{key}   204, or 404
//	GET    /stats         200 with counters as JSON
//
// A key over 250 bytes gets 414. A request that cannot have the lock within
// -timeout gets 503; sync.Mutex cannot give up a wait, so on it the request
// waits for as long as it takes.
//
// To see how the lock is used, read lock.go and cache.go.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	opts, err := parseOptions(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		os.Exit(2) // parseOptions has said why
	}
	if err := runUntilSignal(opts); err != nil {
		fmt.Fprintln(os.Stderr, "service:", err)
		os.Exit(1)
	}
}

func runUntilSignal(opts options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	return run(ctx, opts, os.Stdout)
}

// run serves until ctx is done, or compares the locks, as opts asks.
func run(ctx context.Context, opts options, stdout io.Writer) error {
	out := log.New(stdout, "", 0)
	if !opts.serve {
		return compare(ctx, opts.plan, out)
	}
	c := newCache(opts.lock.newLock(), opts.capacity)
	srv, err := startServer(ctx, opts.addr, newHandler(c, opts.config))
	if err != nil {
		return err
	}
	out.Printf("Serving %s/cache/{key} on %s.Mutex. Interrupt to stop.", srv.url, opts.lock.name)
	select {
	case <-ctx.Done():
		out.Print("Finishing the requests in flight.")
	case <-srv.stopped:
	}
	return srv.shutdown(ctx)
}
