package procfs

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// unlimited is the quota of a group that has none; any real quota is less.
const unlimited = math.MaxFloat64

// patience is the number of mountinfo lines after which the search settles for
// the mounts it has seen or, failing those, the usual one. The kernel formats
// each line on demand, and a container host may have tens of thousands.
const patience = 256

func readQuota() Quota { return tree("").quota() }

// tree is the directory that holds proc and sys; "" is the real root.
type tree string

func (t tree) quota() Quota {
	if g, ok := findCgroup(string(t) + "/proc/self/cgroup"); ok {
		if q := t.searchMounts(g); q.CPUs != unlimited {
			return q
		}
	}
	return Quota{}
}

// and returns the limit that q and other set together. A group that shows in two
// mounts counts its throttles twice, which still shows whether they grow.
func (q Quota) and(other Quota) Quota {
	return Quota{min(q.CPUs, other.CPUs), q.Throttles + other.Throttles}
}

// searchMounts returns the least quota that the mounts of g's hierarchy show.
// A mount of a subtree hides ancestors, so the search goes on for a wider one.
func (t tree) searchMounts(g cgroup) Quota {
	least, found, seen := Quota{CPUs: unlimited}, false, 0
	for line := range lines(string(t)+"/proc/self/mountinfo", pathLine) {
		if m, ok := g.parseMount(line); ok {
			if q, ok := t.leastQuota(g, m); ok {
				least, found = least.and(q), true
				if m.root == "/" {
					break
				}
			}
		}
		seen++
		if seen == patience && !found {
			least, found = t.leastQuota(g, g.usualMount())
		}
		if seen >= patience && found {
			break
		}
	}
	return least
}

// leastQuota returns the least quota from g up to the top of m. It fails if m
// does not show g, as when a later mount covers it.
func (t tree) leastQuota(g cgroup, m mount) (Quota, bool) {
	top := string(t) + m.point
	rel, ok := g.below(m)
	if !ok || !exists(top+rel) {
		return Quota{CPUs: unlimited}, false
	}
	least := groupQuota(top, g.v2)
	for ; rel != ""; rel = rel[:strings.LastIndexByte(rel, '/')] {
		least = least.and(groupQuota(top+rel, g.v2))
	}
	return least, true
}

// groupQuota returns the quota set on the one group whose directory is dir.
func groupQuota(dir string, v2 bool) (q Quota) {
	if v2 {
		quota, period, _ := strings.Cut(firstLine(dir+"/cpu.max"), " ")
		q.CPUs = ratio(quota, period)
	} else {
		q.CPUs = ratio(firstLine(dir+"/cpu.cfs_quota_us"), firstLine(dir+"/cpu.cfs_period_us"))
	}
	if q.CPUs != unlimited {
		q.Throttles = throttles(dir + "/cpu.stat")
	}
	return q
}

// throttles returns the nr_throttled of a cpu.stat file, or 0 if it has none.
func throttles(path string) uint64 {
	for line := range lines(path, numberLine) {
		if count, ok := bytes.CutPrefix(line, []byte("nr_throttled ")); ok {
			if n, err := strconv.ParseUint(string(count), 10, 64); err == nil {
				return n
			}
		}
	}
	return 0
}

// ratio divides two positive decimal integers. Anything else is unlimited,
// which covers the "max" of v2 and the "-1" of v1.
func ratio(quota, period string) float64 {
	q, qErr := strconv.ParseUint(quota, 10, 64)
	p, pErr := strconv.ParseUint(period, 10, 64)
	if qErr != nil || pErr != nil || q == 0 || p == 0 {
		return unlimited
	}
	return float64(q) / float64(p)
}
