package main

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

func send(ctx context.Context, h http.Handler, method, path string, body io.Reader) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequestWithContext(ctx, method, path, body))
	return w
}

func TestRoutes(t *testing.T) {
	longest := "/cache/" + strings.Repeat("k", maxKey)
	steps := []struct {
		method, path, body string
		status             int
		answer             string
	}{
		{"GET", "/cache/a", "", 404, "no such key\n"},
		{"PUT", "/cache/a", "one", 201, ""},
		{"PUT", "/cache/a", "12345678", 204, ""},
		{"PUT", "/cache/a", "123456789", 413, "value is longer than 8 bytes\n"},
		{"GET", "/cache/a", "", 200, "12345678"},
		{"DELETE", "/cache/a", "", 204, ""},
		{"DELETE", "/cache/a", "", 404, "no such key\n"},
		{"PUT", "/cache/x%2Fy", "", 201, ""},
		{"GET", "/cache/x%2Fy", "", 200, ""},
		{"PUT", longest, "12345", 413, "value is larger than the whole cache\n"},
		{"PUT", longest, "1234", 201, ""},
		{"GET", "/cache/x%2Fy", "", 404, "no such key\n"},
		{"GET", longest + "k", "", 414, "key is longer than 250 bytes\n"},
		{"POST", "/cache/a", "", 405, "Method Not Allowed\n"},
		{"GET", "/directory/a", "", 404, "no such key\n"},
		{"PUT", "/directory/a", "one", 201, ""},
		{"PUT", "/directory/b", "two", 201, ""},
		{"PUT", "/directory/c", "three", 507, "directory is full\n"},
		{"PUT", "/directory/a", "uno", 204, ""},
		{"GET", "/directory/a", "", 200, "uno"},
		{"DELETE", "/directory/b", "", 204, ""},
		{"DELETE", "/directory/b", "", 404, "no such key\n"},
		{"PUT", "/directory/c", "three", 201, ""},
		{"GET", "/stats", "", 200, `{"hits":2,"misses":2,"puts":4,"deletes":2,"evictions":1,"entries":1,"bytes":382}` + "\n"},
	}
	for _, kind := range []lockKind{syncLock, schedsyncLock} {
		t.Run(kind.name, func(t *testing.T) {
			h := newService(kind, maxKey+entryOverhead+4, config{maxValue: 8, timeout: time.Hour}).handler()
			for i, s := range steps {
				w := send(t.Context(), h, s.method, s.path, strings.NewReader(s.body))
				if w.Code != s.status || w.Body.String() != s.answer {
					t.Errorf("step %d, %s %.20s: %d %q, want %d %q", i, s.method, s.path, w.Code, w.Body, s.status, s.answer)
				}
			}
		})
	}
}

func TestBrokenUploadStoresNothing(t *testing.T) {
	h := newService(schedsyncLock, defaultCapacity, defaultConfig).handler()
	body := io.MultiReader(strings.NewReader("half"), iotest.ErrReader(io.ErrUnexpectedEOF))
	put := send(t.Context(), h, "PUT", "/cache/a", body)
	get := send(t.Context(), h, "GET", "/cache/a", nil)
	if put.Code != http.StatusBadRequest || get.Code != http.StatusNotFound {
		t.Errorf("PUT gave %d and GET %d, want 400 and 404", put.Code, get.Code)
	}
}

func TestRequestGivesUpOnAHeldLockAtItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		svc := newService(schedsyncLock, defaultCapacity, defaultConfig)
		c, h := svc.cache, svc.handler()
		l := c.guard.locker
		l.Lock()
		svc.directory.writer.locker.Lock()
		for _, target := range []string{"GET /cache/a", "PUT /cache/a", "DELETE /cache/a", "GET /stats", "GET /directory/a", "PUT /directory/a", "DELETE /directory/a"} {
			method, path, _ := strings.Cut(target, " ")
			start := time.Now()
			w := send(t.Context(), h, method, path, nil)
			waited := time.Since(start) // fake time, so exact
			if w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" || waited != defaultConfig.timeout {
				t.Errorf("%s: %d %v after %v, want 503 with Retry-After after %v", target, w.Code, w.Header(), waited, defaultConfig.timeout)
			}
		}
		l.Unlock()
		if s, err := c.Stats(t.Context()); err != nil || s != (stats{}) {
			t.Errorf("Stats = %+v, %v; want an untouched cache", s, err)
		}
	})
}

func TestDirectoryReadersShareTheLock(t *testing.T) {
	for _, kind := range []lockKind{syncLock, schedsyncLock} {
		s := newService(kind, defaultCapacity, defaultConfig)
		s.directory.reader.locker.Lock()
		if w := send(t.Context(), s.handler(), "GET", "/directory/a", nil); w.Code != http.StatusNotFound {
			t.Errorf("%s: GET beside a reader gave %d, want 404", kind.name, w.Code)
		}
		s.directory.reader.unlock()
	}
}

func TestBothLocksTurnAwayADoneContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, kind := range []lockKind{syncLock, schedsyncLock} {
		if err := newGuard(kind.newLock()).lock(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: lock = %v, want %v", kind.name, err, context.Canceled)
		}
	}
}
