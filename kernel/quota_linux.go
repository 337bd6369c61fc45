package kernel

import (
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

func cpuQuota() (float64, bool) { return tree("").cpuQuota() }

// tree is the directory that holds proc and sys; "" is the real root.
type tree string

func (t tree) cpuQuota() (float64, bool) {
	if g, ok := findCgroup(string(t) + "/proc/self/cgroup"); ok {
		if cpus := t.searchMounts(g); cpus != unlimited {
			return cpus, true
		}
	}
	return 0, false
}

// searchMounts returns the least quota that the mounts of g's hierarchy show.
// A mount of a subtree hides ancestors, so the search goes on for a wider one.
func (t tree) searchMounts(g cgroup) float64 {
	least, found, seen := unlimited, false, 0
	for line := range lines(string(t)+"/proc/self/mountinfo", pathLine) {
		if m, ok := g.parseMount(line); ok {
			if cpus, ok := t.leastQuota(g, m); ok {
				least, found = min(least, cpus), true
				if m.root == "/" {
					break
				}
			}
		}
		if seen++; seen == patience && !found {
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
func (t tree) leastQuota(g cgroup, m mount) (float64, bool) {
	top := string(t) + m.point
	rel, ok := g.below(m)
	if !ok || !exists(top+rel) {
		return unlimited, false
	}
	least := readQuota(top, g.v2)
	for ; rel != ""; rel = rel[:strings.LastIndexByte(rel, '/')] {
		least = min(least, readQuota(top+rel, g.v2))
	}
	return least, true
}

// readQuota returns the quota set on the one group whose directory is dir.
func readQuota(dir string, v2 bool) float64 {
	if v2 {
		quota, period, _ := strings.Cut(firstLine(dir+"/cpu.max"), " ")
		return ratio(quota, period)
	}
	return ratio(firstLine(dir+"/cpu.cfs_quota_us"), firstLine(dir+"/cpu.cfs_period_us"))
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
