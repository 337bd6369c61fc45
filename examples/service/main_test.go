package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) {
	defaultConfig.timeout = time.Minute // a loaded machine can hold up a request for a second
	goleak.VerifyTestMain(m)
}

func mustParse(t *testing.T, args ...string) options {
	t.Helper()
	opts, err := parseOptions(args, t.Output())
	if err != nil {
		t.Fatal(err)
	}
	return opts
}

func TestDefaultsStayOnLoopback(t *testing.T) {
	if opts := mustParse(t); opts.serve || !strings.HasPrefix(opts.addr, "127.0.0.1:") {
		t.Errorf("serve = %t, addr = %q; want a comparison and a loopback address", opts.serve, opts.addr)
	}
}

func TestBadFlagsAreExplained(t *testing.T) {
	for _, arg := range []string{
		"-lock=spin", "-addr=", "-capacity=0", "-max-value=-1", "-timeout=0",
		"-clients=0", "-clients=257", "-rounds=0", "-duration=0", "stray",
	} {
		var stderr strings.Builder
		_, err := parseOptions([]string{arg}, &stderr)
		name, _, _ := strings.Cut(arg, "=")
		if err == nil || !strings.Contains(err.Error(), name) || !strings.Contains(stderr.String(), err.Error()) {
			t.Errorf("%s: error %v, stderr %q; want both to name it", arg, err, stderr.String())
		}
	}
}

func TestComparisonPrintsBothLocksUnderEachLoad(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), mustParse(t, "-clients=4", "-rounds=2", "-duration=5ms"), &out); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{
		"round 2/2": 1, "schedsync/sync (range)": 3, "requests/s": 3, "p99": 3, "CPU/request": 3,
		"checked and right": 1, "NaN": 0, "Inf": 0,
	} {
		if got := strings.Count(out.String(), text); got != want {
			t.Errorf("%q appears %d times, want %d, in:\n%s", text, got, want, out.String())
		}
	}
}

func TestComparisonStopsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := run(ctx, mustParse(t, "-duration=1h"), io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("run = %v, want %v", err, context.Canceled)
	}
}

func TestServesUntilInterrupted(t *testing.T) {
	opts := mustParse(t, "-serve", "-addr="+anyLoopbackPort, "-lock=sync", "-max-value=2")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	output, out := io.Pipe()
	go func() { out.CloseWithError(run(ctx, opts, out)) }()

	banner, err := bufio.NewReader(output).ReadString('\n')
	if err != nil || !strings.Contains(banner, " sync.Mutex") {
		t.Fatalf("banner = %q, %v", banner, err)
	}
	r := newRemote(strings.TrimSuffix(strings.Fields(banner)[1], "/cache/{key}"))
	defer r.close()
	if _, err := r.Put(ctx, "k", []byte("ok")); err != nil {
		t.Error(err)
	}
	if _, err := r.Put(ctx, "k", []byte("long")); err == nil || !strings.Contains(err.Error(), "413") {
		t.Errorf("Put over -max-value = %v, want a 413", err)
	}

	interrupt()
	if _, err := io.ReadAll(output); err != nil {
		t.Errorf("run = %v", err)
	}
}

func TestShutdownFinishesRequestsInFlight(t *testing.T) {
	entered, release := make(chan struct{}), make(chan struct{})
	srv, err := startServer(t.Context(), anyLoopbackPort, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		close(entered)
		<-release
	}))
	if err != nil {
		t.Fatal(err)
	}
	r := newRemote(srv.url)
	defer r.close()
	results := make(chan error)
	go func() {
		_, _, err := r.Get(t.Context(), "k")
		results <- err
	}()
	<-entered

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	go func() { results <- srv.shutdown(interrupted) }()
	<-srv.stopped
	close(release)
	if err := errors.Join(<-results, <-results); err != nil {
		t.Error(err)
	}
}

func TestServeReportsAPortInUse(t *testing.T) {
	srv, err := startServer(t.Context(), anyLoopbackPort, http.NotFoundHandler())
	if err != nil {
		t.Fatal(err)
	}
	addr := strings.TrimPrefix(srv.url, "http://")
	if err := run(t.Context(), mustParse(t, "-serve", "-addr="+addr), io.Discard); err == nil || !strings.Contains(err.Error(), addr) {
		t.Errorf("run = %v, want an error that names %s", err, addr)
	}
	if err := srv.shutdown(t.Context()); err != nil {
		t.Error(err)
	}
}
