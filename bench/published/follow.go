package main

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"regexp"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// profile runs a program under "schedsync profile", and returns the JSON report and the program's output.
// If live, it asks for the page as an open one does. The browser's own work is left out.
func (w workshop) profile(ctx context.Context, dir string, live bool, args []string) (report []byte, output string, err error) {
	flags, pages := []string{"-json"}, 0
	var following sync.WaitGroup
	open, closePage := context.WithCancel(ctx)
	defer closePage()
	if live {
		address, err := freeAddress()
		if err != nil {
			return nil, "", err
		}
		flags = append(flags, "-http", address)
		following.Go(func() { pages = follow(open, "http://"+address+"/") })
	}
	c := scratch.Command{Dir: dir, Env: []string{"GOWORK=off"}, Args: args}.Under(w.tool, "profile", flags...)
	out, err := c.Run(ctx, scratch.Patience)
	closePage()
	following.Wait()
	switch {
	case err != nil:
	case out.Status != 0:
		err = c.Failure(out)
	case live && pages == 0:
		err = errors.New("the live page was never served")
	}
	return out.Stdout, string(out.Stderr), err
}

func freeAddress() (string, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return l.Addr().String(), l.Close()
}

var pageVersion = regexp.MustCompile(`<main data-version="(\d+)"`)

// follow returns how many pages it has got by the last one, or by the end of ctx.
func follow(ctx context.Context, url string) (pages int) {
	var transport http.Transport
	defer transport.CloseIdleConnections()
	for version := "0"; ctx.Err() == nil; {
		request, _ := http.NewRequestWithContext(ctx, http.MethodGet, url+"?after="+version, nil) // the URL is valid
		response, err := transport.RoundTrip(request)
		if err != nil {
			time.Sleep(20 * time.Millisecond) // it does not listen yet
			continue
		}
		page, err := io.ReadAll(response.Body)
		if errors.Join(err, response.Body.Close()) != nil || response.StatusCode != http.StatusOK {
			break
		}
		pages++
		next := pageVersion.FindSubmatch(page)
		if next == nil {
			break
		}
		version = string(next[1])
	}
	return pages
}
