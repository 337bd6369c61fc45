package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"os"
	"time"
)

// A config is what a request runs under. It owns an open file, so the garbage
// collector alone cannot retire one: that takes knowing its last request.
type config struct {
	maxValue  int           // bytes
	timeout   time.Duration // for the wait on the lock
	accessLog *os.File      // or nil
}

var defaultConfig = config{maxValue: 1 << 20, timeout: time.Second}

// reload replaces the configuration, unless the file is bad. Requests in flight
// keep the one they began with.
func (s *service) reload(path string, base config) error {
	return s.config.Update(func(config) (config, error) { return loadConfig(path, base) })
}

// loadConfig returns base with the settings in the file at path, if one is named.
func loadConfig(path string, base config) (config, error) {
	if path == "" {
		return base, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return config{}, err
	}
	cfg, err := parseConfig(text, base)
	if err != nil {
		return config{}, fmt.Errorf("%s: %w", path, err)
	}
	return cfg, nil
}

func parseConfig(text []byte, base config) (config, error) {
	file := struct {
		MaxValue  int    `json:"max_value"`
		Timeout   string `json:"timeout"`
		AccessLog string `json:"access_log"`
	}{MaxValue: base.maxValue, Timeout: base.timeout.String()}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&file); err != nil {
		return config{}, err
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return config{}, errors.New("text follows the settings")
	}
	timeout, err := time.ParseDuration(file.Timeout)
	if err != nil {
		return config{}, err
	}
	if file.MaxValue < 1 || timeout <= 0 {
		return config{}, errors.New("max_value and timeout must be positive")
	}
	cfg := config{maxValue: file.MaxValue, timeout: timeout}
	if file.AccessLog != "" {
		cfg.accessLog, err = os.OpenFile(file.AccessLog, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	}
	return cfg, err
}

// logAccess records a request, and its failure if it had one.
func (c config) logAccess(r *http.Request, failure error) {
	if c.accessLog == nil {
		return
	}
	outcome := "ok"
	if failure != nil {
		outcome = failure.Error()
	}
	if _, err := fmt.Fprintf(c.accessLog, "%s %q %s\n", r.Method, r.URL.Path, outcome); err != nil {
		log.Print(err)
	}
}

// close releases what c owns. No request may be using it.
func (c config) close() {
	if c.accessLog == nil {
		return
	}
	if err := c.accessLog.Close(); err != nil {
		log.Print(err)
	}
}
