package ranking

import (
	"fmt"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

// What the template is given for a histogram.
type (
	chartView struct {
		Title, Class, Caption string
		Bars                  []barView
		Ticks                 []tickView
	}
	barView struct {
		X, Y, Width, Height float64
		Label               string
	}
	tickView struct {
		X     float64
		Label string
	}
)

// All charts have the same logarithmic axis, so that they can be compared. The bars at
// its ends take in what lies beyond.
const (
	chartWidth, chartHeight = 480, 90
	shortest, longest       = 4 * time.Nanosecond, 30 * time.Second
)

func (s *spread) chart(title, class string) chartView {
	c := chartView{Title: title, Class: class, Caption: "none"}
	if s.count == 0 {
		return c
	}
	c.Caption = fmt.Sprintf("%s in all; median %s, p99 %s, longest %s", brief(s.total), s.cell(50).Text, s.cell(99).Text, brief(s.longest))
	first, last := layout.Bucket(uint64(shortest)), layout.Bucket(uint64(longest))
	counts := make([]uint64, last-first+1)
	for _, b := range s.bins {
		counts[min(max(b.Bucket, first), last)-first] += b.Count
	}
	width, most := chartWidth/float64(len(counts)), slices.Max(counts)
	for i, n := range counts {
		if n > 0 {
			height := max(1.5, chartHeight*float64(n)/float64(most)) // a rare long one must show
			label := fmt.Sprintf("%d of about %s", n, brief(time.Duration(layout.Floor(first+i))))
			c.Bars = append(c.Bars, barView{float64(i) * width, chartHeight - height, width, height, label})
		}
	}
	for d := 10 * time.Nanosecond; d < longest; d *= 10 {
		c.Ticks = append(c.Ticks, tickView{(float64(layout.Bucket(uint64(d))-first) + 0.5) * width, d.String()})
	}
	return c
}
