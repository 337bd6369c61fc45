package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
)

// A remote is a store reached over HTTP. Each has a transport of its own, so
// that the load's clients share no lock but the cache's.
type remote struct {
	url    string
	client *http.Client
}

func newRemote(serverURL string) *remote {
	return &remote{url: serverURL, client: &http.Client{Transport: &http.Transport{MaxConnsPerHost: 1}}}
}

func (r *remote) close() { r.client.CloseIdleConnections() }

func (r *remote) Get(ctx context.Context, key string) (value []byte, found bool, err error) {
	return r.ask(ctx, http.MethodGet, key, nil, http.StatusOK, http.StatusNotFound)
}

func (r *remote) Put(ctx context.Context, key string, value []byte) (replaced bool, err error) {
	_, replaced, err = r.ask(ctx, http.MethodPut, key, value, http.StatusNoContent, http.StatusCreated)
	return replaced, err
}

func (r *remote) Delete(ctx context.Context, key string) (found bool, err error) {
	_, found, err = r.ask(ctx, http.MethodDelete, key, nil, http.StatusNoContent, http.StatusNotFound)
	return found, err
}

// ask sends one request. The status ifFound means that the key was there,
// ifAbsent that it was not, and any other is an error.
func (r *remote) ask(ctx context.Context, method, key string, body []byte, ifFound, ifAbsent int) (answer []byte, found bool, err error) {
	req, err := http.NewRequestWithContext(ctx, method, r.url+"/cache/"+url.PathEscape(key), bytes.NewReader(body))
	if err != nil {
		return nil, false, err
	}
	resp, err := r.client.Do(req)
	if err != nil {
		return nil, false, err
	}
	answer, err = io.ReadAll(resp.Body)
	err = errors.Join(err, resp.Body.Close())
	switch {
	case err != nil:
		return nil, false, err
	case resp.StatusCode == ifFound:
		return answer, true, nil
	case resp.StatusCode == ifAbsent:
		return nil, false, nil
	}
	return nil, false, fmt.Errorf("%s %s: %s: %s", method, key, resp.Status, bytes.TrimSpace(answer))
}
