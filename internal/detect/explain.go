package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A jam is a lock whose waiters are stuck, or are past the limit.
type jam struct {
	*record
	behind []*jam // those that its holders wait for
	ahead  int    // how many jams have it behind them
	cause  bool
	leader *jam // towards the one that stands for its hang
}

func (j *jam) hang() *jam {
	for j.leader != j {
		j.leader = j.leader.leader
		j = j.leader
	}
	return j
}

// explain returns one finding for each cause that has not been reported. While the program
// runs, it leaves alone the waits that are not yet past the limit.
//
//go:norace
func (c *census) explain() []finding.Finding {
	c.findStuck()
	e := explanation{census: c, seen: map[uint64]bool{}, children: map[uint64][]*actor{}}
	for _, a := range c.actors {
		parent := a.lineage[0].parent
		e.children[parent] = append(e.children[parent], a)
	}
	for _, hang := range c.hangs() {
		e.addHang(hang)
	}
	for _, a := range c.actors {
		if a.status == leaked && !a.shown && a.owns() {
			e.addHolder(a)
		}
	}
	if c.strict {
		e.addLeaks()
	}
	if c.strict && c.final {
		e.addAbandoned()
	}
	return e.found
}

//go:norace
func (c *census) isJammed(r *record) bool {
	waited, woken := false, false
	for k := r.waiters.first; k != nil; k = k.next {
		a := c.byID[k.item.goroutine]
		if a.wait == k.item && a.stuck {
			return true
		}
		waited, woken = waited || a.status >= blocked, woken || a.status == active
	}
	for k := r.holds.first; k != nil && waited; k = k.next {
		if c.byID[k.item.goroutine].status == leaked && k.item.isOwn() {
			return true
		}
	}
	return r.siege.late && (r.holds.size > 0 || !woken) // or it is free, and waits for a processor
}

// hangs groups the jams that wait for each other, or for one goroutine. In each group the causes
// come last.
//
//go:norace
func (c *census) hangs() (hangs [][]*jam) {
	var all []*jam
	jams, held := map[*record]*jam{}, map[*actor]*jam{}
	for k := besieged.first; k != nil; k = k.next {
		if c.isJammed(k.item) {
			j := &jam{record: k.item, cause: true}
			j.leader, jams[k.item], all = j, j, append(all, j)
		}
	}
	for _, j := range all {
		for k := j.holds.first; k != nil; k = k.next {
			a := c.byID[k.item.goroutine]
			if !k.item.blocks && !a.stuck && a.status != gone || j.counting && a.status == gone {
				continue
			}
			if other := held[a]; other != nil {
				j.hang().leader = other.hang()
			}
			held[a] = j
			if a.wait != nil && jams[a.wait.record] != nil {
				next := jams[a.wait.record]
				j.behind, j.hang().leader = append(j.behind, next), next.hang()
				next.ahead++
			}
		}
	}
	index := map[*jam]int{}
	for _, j := range inOrder(all) {
		if index[j.hang()] == 0 {
			hangs = append(hangs, nil)
			index[j.hang()] = len(hangs)
		}
		hangs[index[j.hang()]-1] = append(hangs[index[j.hang()]-1], j)
	}
	return hangs
}

// inOrder puts each jam before those behind it. The causes are what that leaves: the ends of
// chains, and circles.
func inOrder(all []*jam) (order []*jam) {
	for _, j := range all {
		if j.ahead == 0 && len(j.behind) > 0 {
			order = append(order, j)
		}
	}
	for i := 0; i < len(order); i++ {
		order[i].cause = false
		for _, next := range order[i].behind {
			next.ahead--
			if next.ahead == 0 && len(next.behind) > 0 {
				order = append(order, next)
			}
		}
	}
	placed := map[*jam]bool{}
	for _, j := range all {
		for j.cause && !placed[j] {
			order, placed[j] = append(order, j), true
			if len(j.behind) > 0 {
				j = j.behind[0]
			}
		}
	}
	return order
}
