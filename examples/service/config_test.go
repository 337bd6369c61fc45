package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func isClosed(f *os.File) bool { return errors.Is(f.Sync(), os.ErrClosed) }

func TestReloadClosesTheOldLogAfterItsLastRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s := newService(schedsyncLock, defaultCapacity, defaultConfig)
		h := s.handler()
		reload := func(maxValue int, logName string) *os.File {
			path := filepath.Join(dir, "config.json")
			writeFile(t, path, fmt.Sprintf(`{"max_value": %d, "access_log": %q}`, maxValue, filepath.Join(dir, logName)))
			if err := s.reload(path, defaultConfig); err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			return s.config.Load().accessLog
		}

		oldLog := reload(8, "old.log")
		body, upload := io.Pipe()
		go send(t.Context(), h, "PUT", "/cache/slow", body)
		synctest.Wait()
		newLog := reload(2, "new.log")
		send(t.Context(), h, "PUT", "/cache/fast", strings.NewReader("four"))
		if isClosed(oldLog) {
			t.Error("the old log is closed under a request")
		}
		if _, err := io.WriteString(upload, "four"); errors.Join(err, upload.Close()) != nil {
			t.Fatal("cannot finish the upload")
		}
		if synctest.Wait(); !isClosed(oldLog) || isClosed(newLog) {
			t.Errorf("closed: old log %t, new log %t; want only the old", isClosed(oldLog), isClosed(newLog))
		}
		if s.close(); !isClosed(newLog) {
			t.Error("the new log outlasts the service")
		}
		for f, want := range map[*os.File]string{oldLog: `PUT "/cache/slow" ok`, newLog: `PUT "/cache/fast" cannot read`} {
			if got, err := os.ReadFile(f.Name()); err != nil || !strings.HasPrefix(string(got), want) || strings.Count(string(got), "\n") != 1 {
				t.Errorf("%s holds %q, %v; want one line with %q", f.Name(), got, err, want)
			}
		}
	})
}

func TestBadConfigurationChangesNothing(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "config.json")
	s := newService(schedsyncLock, defaultCapacity, defaultConfig)
	if err := s.reload(path, defaultConfig); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("reload of a missing file = %v", err)
	}
	for _, text := range []string{
		``, `{`, `{} }`, `{"max_valve": 1}`, `{"max_value": 0}`, `{"timeout": "soon"}`, `{"timeout": "-1s"}`,
		fmt.Sprintf(`{"max_value": 1, "access_log": %q}`, dir),
	} {
		writeFile(t, path, text)
		if err := s.reload(path, defaultConfig); err == nil || !strings.Contains(err.Error(), path) || s.config.Load() != defaultConfig {
			t.Errorf("%s: reload = %v, leaving %+v", text, err, s.config.Load())
		}
	}
	if err := run(t.Context(), mustParse(t, "-serve", "-addr="+anyLoopbackPort, "-config="+path), io.Discard); err == nil {
		t.Error("the service starts on a bad configuration")
	}
}

func TestSignalReloadsTheConfiguration(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.json")
	writeFile(t, path, `{}`)
	opts := mustParse(t, "-serve", "-addr="+anyLoopbackPort, "-config="+path)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	reloads := make(chan os.Signal)
	output, out := io.Pipe()
	go func() { out.CloseWithError(serve(ctx, opts, reloads, log.New(out, "", 0))) }()
	lines := bufio.NewScanner(output)
	if !lines.Scan() {
		t.Fatal(lines.Err())
	}
	r := newRemote(strings.TrimSuffix(strings.Fields(lines.Text())[1], "/cache/{key}"))
	defer r.close()

	for _, step := range []struct {
		file, says string
		status     int
	}{
		{`{"max_value": 2}`, "Reloaded", http.StatusRequestEntityTooLarge},
		{`{"max_value": `, "Keeping", http.StatusRequestEntityTooLarge},
		{`{}`, "Reloaded", http.StatusCreated},
	} {
		writeFile(t, path, step.file)
		reloads <- syscall.SIGHUP
		if !lines.Scan() || !strings.HasPrefix(lines.Text(), step.says) {
			t.Errorf("%s: the service says %q, want %q", step.file, lines.Text(), step.says)
		}
		if _, _, err := r.ask(ctx, http.MethodPut, "k", []byte("four"), step.status, step.status); err != nil {
			t.Errorf("%s: %v, want %d", step.file, err, step.status)
		}
	}
	interrupt()
	if _, err := io.ReadAll(output); err != nil {
		t.Errorf("serve = %v", err)
	}
}
