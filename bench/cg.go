package main

import (
	"math"
	"sync"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/internal/nas"
	"github.com/schedsync-go/schedsync/parallel"
)

var matrices = map[nas.Class]func() *nas.Matrix{nas.S: sync.OnceValue(nas.S.Matrix), nas.A: sync.OnceValue(nas.A.Matrix)}

// A cgJob is the kernel of examples/cg, with every write inside a loop. So each member of a team
// can run it all, and do its own share of each loop.
type cgJob struct {
	class         nas.Class
	a             *nas.Matrix
	x, z, r, p, q []float64
}

func newCGJob(c nas.Class) *cgJob {
	vector := func() []float64 { return make([]float64, c.N) }
	return &cgJob{c, matrices[c](), vector(), vector(), vector(), vector(), vector()}
}

// verified runs the kernel, and returns 1 if its result is right.
func (j *cgJob) verified(sum func(n int, part func(lo, hi int) float64) float64, each func(n int, body func(lo, hi int))) uint64 {
	x, z, r, p, q, n := j.x, j.z, j.r, j.p, j.q, j.class.N
	dot := func(u, v []float64) float64 {
		return sum(n, func(lo, hi int) (s float64) {
			for i := lo; i < hi; i++ {
				s += u[i] * v[i]
			}
			return s
		})
	}
	var zeta, norm float64
	for round := range nas.Rounds {
		each(n, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				if x[i] = 1; round > 0 {
					x[i] = z[i] / norm
				}
				z[i], r[i], p[i] = 0, x[i], x[i]
			}
		})
		rho := dot(r, r)
		for range nas.Steps {
			alpha := rho / sum(n, func(lo, hi int) (pq float64) {
				for i := lo; i < hi; i++ {
					q[i] = j.a.RowTimes(i, p)
					pq += p[i] * q[i]
				}
				return pq
			})
			next := sum(n, func(lo, hi int) (rr float64) {
				for i := lo; i < hi; i++ {
					z[i] += alpha * p[i]
					r[i] -= alpha * q[i]
					rr += r[i] * r[i]
				}
				return rr
			})
			beta := next / rho
			each(n, func(lo, hi int) {
				for i := lo; i < hi; i++ {
					p[i] = r[i] + beta*p[i]
				}
			})
			rho = next
		}
		zeta, norm = j.class.Shift+1/dot(x, z), math.Sqrt(dot(z, z))
	}
	if j.class.Verifies(zeta) {
		return 1
	}
	return 0
}

func parallelCG(s step) measure.Workload {
	j := newCGJob(s.cg)
	sum := func(n int, part func(lo, hi int) float64) float64 { return parallel.Reduce(n, part, plus) }
	return timeWholeRuns(s, func() uint64 { return j.verified(sum, parallel.For) }, func() {})
}

func fixedShareCG(s step) measure.Workload {
	j := newCGJob(s.cg)
	take, stop := startTeam(func(m *member[float64]) uint64 {
		return j.verified(m.sum, func(n int, body func(lo, hi int)) {
			m.sum(n, func(lo, hi int) float64 { body(lo, hi); return 0 })
		})
	})
	return timeWholeRuns(s, take, stop)
}

// timeWholeRuns keeps its own accounts, as few runs of the kernel fit in a window.
func timeWholeRuns(s step, take func() uint64, stop func()) measure.Workload {
	var own measure.Sample
	w := repeatSteps(s, func() uint64 {
		start, cpu := measure.Now(), harness.CPUTime()
		defer func() {
			own.Ops, own.Elapsed, own.CPU = own.Ops+1, own.Elapsed+measure.Now()-start, own.CPU+harness.CPUTime()-cpu
		}()
		return take()
	}, 1, stop)
	w.Amend = func(sample *measure.Sample) { sample.Ops, sample.Elapsed, sample.CPU = own.Ops, own.Elapsed, own.CPU }
	return w
}
