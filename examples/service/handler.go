package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"
)

const maxKey = 250 // bytes

// config holds the limits on one request.
type config struct {
	maxValue int           // bytes
	timeout  time.Duration // for the wait on the lock
}

var defaultConfig = config{maxValue: 1 << 20, timeout: time.Second}

var (
	errNotFound   = errors.New("no such key")
	errKeyTooLong = fmt.Errorf("key is longer than %d bytes", maxKey)
	errBadBody    = errors.New("cannot read the request body")
)

// A service is the HTTP face of a cache.
type service struct {
	cache  *cache
	config config
}

// A request is what a route needs of an HTTP request, within the limits.
type request struct {
	key  string
	body []byte
}

// A route answers a request, or writes nothing and returns an error.
type route func(ctx context.Context, w http.ResponseWriter, r request) error

func newHandler(c *cache, cfg config) http.Handler {
	s := &service{cache: c, config: cfg}
	mux := http.NewServeMux()
	mux.Handle("GET /cache/{key}", s.handle(s.get))
	mux.Handle("PUT /cache/{key}", s.handle(s.put))
	mux.Handle("DELETE /cache/{key}", s.handle(s.delete))
	mux.Handle("GET /stats", s.handle(s.stats))
	return mux
}

// handle applies the limits and the deadline to a route, and answers for it
// if it fails.
func (s *service) handle(serve route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		cfg := s.config // the only read, so a request sees one configuration
		req, err := readRequest(w, r, cfg)
		if err != nil {
			writeError(w, err)
			return
		}
		// The clock starts after the upload: a slow client is not a busy cache.
		ctx, cancel := context.WithTimeout(r.Context(), cfg.timeout)
		defer cancel()
		if err := serve(ctx, w, req); err != nil {
			writeError(w, err)
		}
	}
}

func readRequest(w http.ResponseWriter, r *http.Request, cfg config) (request, error) {
	req := request{key: r.PathValue("key")}
	if len(req.key) > maxKey {
		return request{}, errKeyTooLong
	}
	if r.Method == http.MethodPut {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, int64(cfg.maxValue)))
		if err != nil {
			return request{}, fmt.Errorf("%w: %w", errBadBody, err)
		}
		req.body = bytes.Clone(body) // sheds spare capacity, which the cache does not count
	}
	return req, nil
}

func (s *service) get(ctx context.Context, w http.ResponseWriter, r request) error {
	value, found, err := s.cache.Get(ctx, r.key)
	if err != nil {
		return err
	}
	if !found {
		return errNotFound
	}
	writeBody(w, "application/octet-stream", value)
	return nil
}

func (s *service) put(ctx context.Context, w http.ResponseWriter, r request) error {
	replaced, err := s.cache.Put(ctx, r.key, r.body)
	if err != nil {
		return err
	}
	if replaced {
		w.WriteHeader(http.StatusNoContent)
	} else {
		w.WriteHeader(http.StatusCreated)
	}
	return nil
}

func (s *service) delete(ctx context.Context, w http.ResponseWriter, r request) error {
	found, err := s.cache.Delete(ctx, r.key)
	if err != nil {
		return err
	}
	if !found {
		return errNotFound
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (s *service) stats(ctx context.Context, w http.ResponseWriter, _ request) error {
	snapshot, err := s.cache.Stats(ctx)
	if err != nil {
		return err
	}
	body, err := json.Marshal(snapshot)
	if err != nil {
		return err
	}
	writeBody(w, "application/json", append(body, '\n'))
	return nil
}

func writeBody(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // fails only if the client has gone
}

func writeError(w http.ResponseWriter, err error) {
	status, message := http.StatusInternalServerError, err.Error()
	tooLong, overLimit := errors.AsType[*http.MaxBytesError](err)
	switch {
	case errors.Is(err, errNotFound):
		status = http.StatusNotFound
	case errors.Is(err, errKeyTooLong):
		status = http.StatusRequestURITooLong
	case overLimit:
		status, message = http.StatusRequestEntityTooLarge, fmt.Sprintf("value is longer than %d bytes", tooLong.Limit)
	case errors.Is(err, errTooLarge):
		status = http.StatusRequestEntityTooLarge
	case errors.Is(err, errBadBody):
		status = http.StatusBadRequest
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		status, message = http.StatusServiceUnavailable, "cache is busy: "+message
		w.Header().Set("Retry-After", "1")
	}
	http.Error(w, message, status)
}
