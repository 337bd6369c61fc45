package ranking

import (
	"fmt"
	"time"
)

var columns = []string{"waited", "acquisitions", "contended", "reads", "wait p50", "wait p99", "hold p50", "hold p99"}

// A cell is a figure, and the number by which it sorts.
type cell struct {
	Text  string
	Value float64
}

func (t *tally) cells() []cell {
	return []cell{
		{brief(t.waits.total), t.waits.total.Seconds()}, {fmt.Sprint(t.acquisitions), float64(t.acquisitions)},
		percent(ratio(t.contended, t.acquisitions)), percent(ratio(t.reads, t.acquisitions)),
		t.waits.cell(50), t.waits.cell(99), t.holds.cell(50), t.holds.cell(99),
	}
}

func (s *spread) cell(p float64) cell {
	if s.count == 0 {
		return cell{"-", -1}
	}
	d := s.percentile(p)
	return cell{brief(d), d.Seconds()}
}

// percent rounds neither a few to none, nor most to all.
func percent(share float64) cell {
	switch {
	case share == 0:
		return cell{"0%", share}
	case share >= 1:
		return cell{"100%", share}
	case share < 0.001:
		return cell{"<0.1%", share}
	case share > 0.999:
		return cell{">99.9%", share}
	}
	return cell{fmt.Sprintf("%.1f%%", 100*share), share}
}

// brief returns d to three digits.
func brief(d time.Duration) string { return rounded(d, 1000) }

// rough returns d to two digits, as suits one from a histogram.
func rough(d time.Duration) string { return rounded(d, 100) }

func rounded(d, limit time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= limit {
		unit *= 10
	}
	return d.Round(unit).String()
}

// Position returns the file and the line.
func (p place) Position() string {
	if p.File == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}
