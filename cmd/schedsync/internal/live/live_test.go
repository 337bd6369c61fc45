package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func numbered(version int) ([]byte, error) { return fmt.Append(nil, "version ", version), nil }

// request returns the status and the body, or the error.
func request(method, url, host string) string {
	r, err := http.NewRequest(method, url, nil)
	if err != nil {
		return err.Error()
	}
	r.Host, r.Close = host, true
	response, err := new(http.Transport).RoundTrip(r)
	if err != nil {
		return err.Error()
	}
	body, err := io.ReadAll(response.Body)
	if err = errors.Join(err, response.Body.Close()); err != nil {
		return err.Error()
	}
	return fmt.Sprint(response.StatusCode, " ", string(body))
}

func Example() {
	s, err := Listen(":0")
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()
	s.Serve("", func(int) ([]byte, error) { return []byte("running"), nil })
	fmt.Println(s.IsLoopback(), request("GET", s.URL(), ""))
	s.End([]byte("ended"))
	fmt.Println(request("GET", s.URL(), ""))
	// Output:
	// true 200 running
	// 200 ended
}

func TestOnlyLocalReadsAreServed(t *testing.T) {
	s, err := Listen("0")
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	s.Serve("script", numbered)
	for _, c := range []struct{ method, path, host, want string }{
		{"GET", "", "", "200 version"},
		{"GET", "", "LocalHost:9", "200 version"},
		{"GET", "", "[::1]", "200 version"},
		{"GET", "live.js", "", "200 script"},
		{"HEAD", "", "", "200 "},
		{"GET", "other", "", "404"},
		{"POST", "", "", "405"},
		{"GET", "", "example.test:8080", "403"},
		{"GET", "live.js", "localhost.example.test", "403"},
		{"GET", "", "127.0.0.1.example.test", "403"},
		{"GET", "", "192.0.2.1", "403"},
	} {
		if got := request(c.method, s.URL()+c.path, c.host); !strings.HasPrefix(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestVersionsAreSharedAndPaced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, work := newVersions(), time.Duration(0)
		v.render = func(version int) ([]byte, error) { time.Sleep(work); return numbered(version) }
		expect := func(after int, want string, within time.Duration) {
			start := time.Now()
			if page, err := v.next(t.Context(), after); string(page) != want || time.Since(start) != within {
				t.Errorf("after %d: %q, %v in %v; want %q in %v", after, page, err, time.Since(start), want, within)
			}
		}
		expect(0, "version 1", 0)
		expect(0, "version 1", 0)
		var pages sync.WaitGroup
		for range 3 {
			pages.Go(func() { expect(1, "version 2", minPause) })
		}
		pages.Wait()
		time.Sleep(time.Hour)
		work = 500 * time.Millisecond
		expect(0, "version 3", work) // none was made while nobody asked
		expect(3, "version 4", (pausePerWork+1)*work)
		expect(1000, "version 4", 0) // for a page of an earlier run

		left, leave := context.WithCancel(t.Context())
		pages.Go(func() { expect(4, "last", 0) })
		pages.Go(func() {
			if _, err := v.next(left, 4); !errors.Is(err, context.Canceled) {
				t.Errorf("a reader that has left got %v", err)
			}
		})
		synctest.Wait()
		leave()
		synctest.Wait()
		v.End([]byte("last"))
		pages.Wait()
	})
}

func TestAFailureIsNotKept(t *testing.T) {
	v, failure := newVersions(), errors.New("unreadable")
	v.render = func(int) ([]byte, error) { v.render = numbered; return nil, failure }
	_, first := v.next(t.Context(), 0)
	if page, err := v.next(t.Context(), 0); !errors.Is(first, failure) || string(page) != "version 1" {
		t.Errorf("got %v, and then %q, %v", first, page, err)
	}
}
