package ranking

import (
	"maps"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// A flame is a function in a tree of stacks, with the time of all stacks that pass through it.
type flame struct {
	time    time.Duration
	callees map[string]*flame
}

// A flameView is a box of a flame graph.
type flameView struct {
	Name, Time string
	Width      float64 // in percent of its caller's
	Callees    []flameView
}

const maxBoxes = 200

// flameOf returns the outermost boxes, less those that are too narrow.
func flameOf(entries []*entry, of func(times) time.Duration, short func(locknames.Frame) string) []flameView {
	root := new(flame)
	for _, e := range entries {
		if of(e.times) == 0 {
			continue
		}
		at := root
		if root.time += of(e.times); e.Stack.Cut {
			at = at.callee("(outer calls are missing)", of(e.times))
		}
		for _, f := range slices.Backward(e.frames()) {
			at = at.callee(short(f), of(e.times))
		}
	}
	least := root.time / 200
	for root.boxes(least) > maxBoxes && least < root.time/2 {
		least = 2*least + 1
	}
	return root.view(least)
}

func (f *flame) callee(name string, d time.Duration) *flame {
	if f.callees == nil {
		f.callees = map[string]*flame{}
	}
	if f.callees[name] == nil {
		f.callees[name] = new(flame)
	}
	f.callees[name].time += d
	return f.callees[name]
}

func (f *flame) boxes(least time.Duration) (n int) {
	for _, c := range f.callees {
		if c.time >= least {
			n += 1 + c.boxes(least)
		}
	}
	return n
}

// view orders boxes by name, so that they stay in place on a live page.
func (f *flame) view(least time.Duration) (boxes []flameView) {
	var narrow time.Duration
	for _, name := range slices.Sorted(maps.Keys(f.callees)) {
		if c := f.callees[name]; c.time >= least {
			boxes = append(boxes, flameView{name, brief(c.time), 100 * ratio(c.time, f.time), c.view(least)})
		} else {
			narrow += c.time
		}
	}
	if narrow >= max(least, 1) {
		boxes = append(boxes, flameView{"(calls too narrow to show)", brief(narrow), 100 * ratio(narrow, f.time), nil})
	}
	return boxes
}
