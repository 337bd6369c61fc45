package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"
)

const (
	// anyLoopbackPort lets the system choose a free port.
	anyLoopbackPort = "127.0.0.1:0"
	// shutdownGrace is how long requests in flight get to finish.
	shutdownGrace = 10 * time.Second
)

// A server is a running HTTP server.
type server struct {
	url     string
	stopped chan struct{} // closed once it accepts no more connections
	err     error         // why; set before stopped is closed
	http    *http.Server
}

// startServer serves h on addr until shutdown is called.
func startServer(ctx context.Context, addr string, h http.Handler) (*server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	if err != nil {
		return nil, err
	}
	s := &server{
		url:     "http://" + listener.Addr().String(),
		stopped: make(chan struct{}),
		http: &http.Server{
			Handler:           h,
			MaxHeaderBytes:    16 << 10,
			ReadHeaderTimeout: 5 * time.Second,
			ReadTimeout:       30 * time.Second,
			WriteTimeout:      time.Minute,
			IdleTimeout:       2 * time.Minute,
		},
	}
	go func() {
		defer close(s.stopped)
		s.err = s.http.Serve(listener)
	}()
	return s, nil
}

// shutdown stops accepting connections and waits for the requests in flight.
// They get shutdownGrace even if ctx is done, as it is after a signal.
func (s *server) shutdown(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	err := s.http.Shutdown(ctx)
	if err != nil {
		err = errors.Join(fmt.Errorf("requests cut off: %w", err), s.http.Close())
	}
	<-s.stopped
	if !errors.Is(s.err, http.ErrServerClosed) {
		err = errors.Join(s.err, err)
	}
	return err
}
