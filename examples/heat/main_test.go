package main

import (
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func small(t *testing.T) config {
	return config{size: 16, workers: 3, runs: 2, tolerance: 1e-5, output: filepath.Join(t.TempDir(), "heat.png")}
}

func TestRunTimesEachMethodAndDraws(t *testing.T) {
	c := small(t)
	var out strings.Builder
	if err := run(c, methods, &out); err != nil {
		t.Fatal(err)
	}
	for _, m := range methods {
		if !strings.Contains(out.String(), "\n"+m.name+" ") {
			t.Errorf("no line for %s in:\n%s", m.name, &out)
		}
	}
	file, err := os.Open(c.output)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	img, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	if img.At(minPixels/3, minPixels/3) != shade(1) || img.At(minPixels*7/10, minPixels*7/10) != shade(-1) {
		t.Error("the picture lacks the heater or the cooler")
	}
}

func TestSettledPlateIsInEquilibrium(t *testing.T) {
	p := newPlate(16, 5, 1e-9)
	if err := solveWithBarrier(p); err != nil {
		t.Fatal(err)
	}
	for y := 1; y <= p.size; y++ {
		for x := 1; x <= p.size; x++ {
			i := p.index(x, y)
			flow := p.now[i-1] + p.now[i+1] + p.now[p.index(x, y-1)] + p.now[p.index(x, y+1)] - 4*p.now[i]
			if !p.held[i] && math.Abs(flow) > 4*p.tolerance {
				t.Fatalf("%g flows into cell %d,%d", flow, x, y)
			}
		}
	}
}

func TestRunRefusesAWrongResult(t *testing.T) {
	wrong := method{"wrong", func(p *plate) error {
		defer func() { p.now[p.index(1, 1)] += 1e-12 }()
		return solveSerially(p)
	}}
	if err := run(small(t), []method{wrong}, io.Discard); err == nil || !strings.Contains(err.Error(), "differs") {
		t.Errorf("got %v, want a difference", err)
	}
}

func TestRunRefusesBadFlags(t *testing.T) {
	for want, spoil := range map[string]func(*config){
		"-size":      func(c *config) { c.size = 0 },
		`"200"`:      func(c *config) { c.args = []string{"200"} },
		"-workers":   func(c *config) { c.workers = c.size + 1 },
		"-runs":      func(c *config) { c.runs = 0 },
		"-tolerance": func(c *config) { c.tolerance = math.NaN() },
		"heat.png":   func(c *config) { c.output = filepath.Join(c.output, "missing") },
	} {
		c := small(t)
		spoil(&c)
		if err := run(c, methods, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a complaint about %s", err, want)
		}
	}
}
