package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const figures = `kind,subject,processors,transfers,wakeups,ns,first_ns,last_ns
lock,L,2,3,0,900,0,0
lock,L,4,7,1,800,0,0
read,R,2,0,0,60,0,0
read,R,4,1,0,40,0,0
barrier,B,2,2,0,700,100,200
barrier,B,4,2,0,400,200,500
`

func TestTablesAndPlot(t *testing.T) {
	panels, err := readPanels(strings.NewReader(figures))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := panels[3].table(), "| Reads: ns per read | 2 | 4 |\n|---|--:|--:|\n| R | 120 | 160 |\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	file := filepath.Join(t.TempDir(), "plot.svg")
	if err := save(panels, file); err != nil {
		t.Fatal(err)
	}
	if svg, err := os.ReadFile(file); err != nil || !strings.Contains(string(svg), "SIMULATED") {
		t.Errorf("the plot is not labelled as simulated (error: %v)", err)
	}
}

func TestBadFigures(t *testing.T) {
	for old, bad := range map[string]string{
		figures: "", "wakeups": "other", "L,4": "L,0", "L,2,3": "L,2,0", "900,0,0": "900", "500": "x", "read,": "lock,",
	} {
		if _, err := readPanels(strings.NewReader(strings.ReplaceAll(figures, old, bad))); err == nil {
			t.Errorf("%q in the place of %q is accepted", bad, old)
		}
	}
}
