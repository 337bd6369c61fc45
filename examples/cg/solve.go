package main

import (
	"math"

	"github.com/schedsync-go/schedsync/internal/nas"
	"github.com/schedsync-go/schedsync/parallel"
)

// A method is a way to run the solver's loops.
type method struct {
	name string
	each func(n int, body func(lo, hi int))
	sum  func(n int, part func(lo, hi int) float64) float64
}

var (
	plainLoops = method{
		name: "plain loop",
		each: func(n int, body func(lo, hi int)) { body(0, n) },
		sum:  func(n int, part func(lo, hi int) float64) float64 { return part(0, n) },
	}
	parallelLoops = method{
		name: "parallel",
		each: parallel.For,
		sum: func(n int, part func(lo, hi int) float64) float64 {
			return parallel.Reduce(n, part, func(a, b float64) float64 { return a + b })
		},
	}
)

// A solver estimates an eigenvalue of a by inverse iteration.
type solver struct {
	method
	a *nas.Matrix
	// z is to solve a·z = x. Its residual is r, and its next direction p. q is a·p.
	x, z, r, p, q []float64
}

// zeta returns the kernel's answer for class c, whose matrix is a.
func zeta(c nas.Class, a *nas.Matrix, m method) (estimate float64) {
	vector := func() []float64 { return make([]float64, c.N) }
	s := solver{m, a, vector(), vector(), vector(), vector(), vector()}
	for i := range s.x {
		s.x[i] = 1
	}
	for range nas.Rounds {
		s.solve()
		estimate = c.Shift + 1/s.dot(s.x, s.z)
		norm := math.Sqrt(s.dot(s.z, s.z))
		s.each(c.N, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				s.x[i] = s.z[i] / norm
			}
		})
	}
	return estimate
}

// solve takes conjugate-gradient steps from z = 0.
func (s *solver) solve() {
	z, r, p, q, n := s.z, s.r, s.p, s.q, len(s.x)
	clear(z)
	copy(r, s.x)
	copy(p, s.x)
	rho := s.dot(r, r)
	for range nas.Steps {
		alpha := rho / s.sum(n, func(lo, hi int) (pq float64) {
			for i := lo; i < hi; i++ {
				q[i] = s.a.RowTimes(i, p)
				pq += p[i] * q[i]
			}
			return pq
		})
		next := s.sum(n, func(lo, hi int) (rr float64) {
			for i := lo; i < hi; i++ {
				z[i] += alpha * p[i]
				r[i] -= alpha * q[i]
				rr += r[i] * r[i]
			}
			return rr
		})
		beta := next / rho
		s.each(n, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				p[i] = r[i] + beta*p[i]
			}
		})
		rho = next
	}
}

func (s *solver) dot(u, v []float64) float64 {
	return s.sum(len(u), func(lo, hi int) (sum float64) {
		for i := lo; i < hi; i++ {
			sum += u[i] * v[i]
		}
		return sum
	})
}
