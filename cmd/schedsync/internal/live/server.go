// Package live serves a page that changes while a program runs.
package live

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"
)

// A Server answers GET requests for the page at /, and for its script.
type Server struct {
	listener net.Listener
	host     string
	server   http.Server
	serving  sync.WaitGroup
	script   string
	versions
}

// Listen claims an address. The caller must close the result.
func Listen(address string) (*Server, error) {
	listener, host, err := listen(address)
	if err != nil {
		return nil, err
	}
	return &Server{listener: listener, host: host, versions: newVersions()}, nil
}

func (s *Server) address() *net.TCPAddr { return s.listener.Addr().(*net.TCPAddr) }

// IsLoopback reports whether only this machine can connect.
func (s *Server) IsLoopback() bool { return s.address().IP.IsLoopback() }

// URL returns where the page is.
func (s *Server) URL() string {
	host := s.host
	if s.address().IP.IsUnspecified() {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(s.address().Port)) + "/"
}

// Serve starts to answer. It calls render only while somebody asks, one call at a time, and with a
// higher version each time. A request for /?after=VERSION gets another, once that is due.
func (s *Server) Serve(script string, render func(version int) ([]byte, error)) {
	s.script, s.render = script, render
	s.server.Handler, s.server.ReadHeaderTimeout, s.server.ErrorLog = s, 10*time.Second, log.New(io.Discard, "", 0)
	s.serving.Go(func() { _ = s.server.Serve(s.listener) }) // it ends with Close
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	switch {
	case s.IsLoopback() && !isLocal(r.Host, s.host):
		http.Error(w, "This report is only served under the name localhost, or a loopback address.", http.StatusForbidden)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "This report is read-only.", http.StatusMethodNotAllowed)
	case r.URL.Path == "/live.js":
		w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
		_, _ = io.WriteString(w, s.script) // the reader may have left
	case r.URL.Path == "/":
		s.servePage(w, r)
	default:
		http.NotFound(w, r)
	}
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	after, _ := strconv.Atoi(r.URL.Query().Get("after")) // or else any version will do
	page, err := s.next(r.Context(), after)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(page)))
	_, _ = w.Write(page) // the reader may have left
}

// Close stops serving. Pages that are open get the last version first, if End has given one.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), 700*time.Millisecond)
	defer cancel()
	if s.awaitFollowers(ctx) {
		_ = s.server.Shutdown(ctx) // whatever is left is cut off below
	}
	_ = s.server.Close()
	_ = s.listener.Close() // in case it never served
	s.serving.Wait()
}
