// Package nas makes the input of CG, the conjugate-gradient kernel of the NAS Parallel
// Benchmarks (Bailey and others, NASA), for examples/cg and the benchmarks.
package nas

import (
	"math"
	"math/bits"
	"slices"
)

// A Class is a size of the problem, with its published answer.
type Class struct {
	Name  string
	N, K  int // the order of the matrix, and the random entries of each vector that makes it up
	Shift float64
	Zeta  float64
}

// The classes.
var (
	S = Class{"S", 1400, 7, 10, 8.5971775078648}
	W = Class{"W", 7000, 8, 12, 10.362595087124}
	A = Class{"A", 14000, 11, 20, 17.130235054029}
)

// The kernel takes Rounds estimates of zeta, each after Steps conjugate-gradient steps.
const (
	Rounds = 15
	Steps  = 25
)

// Verifies reports whether zeta is c's answer, to a relative 1e-10.
func (c Class) Verifies(zeta float64) bool { return math.Abs(zeta-c.Zeta) <= 1e-10*c.Zeta }

// A Matrix is sparse and square, and stored by rows.
type Matrix struct {
	starts  []int // of each row in the others, and their length
	columns []int32
	values  []float64
}

// RowTimes returns the product of row i and x.
func (m *Matrix) RowTimes(i int, x []float64) (sum float64) {
	values := m.values[m.starts[i]:m.starts[i+1]]
	for k, column := range m.columns[m.starts[i]:m.starts[i+1]] {
		sum += values[k] * x[column]
	}
	return sum
}

type entry struct {
	at    int
	value float64
}

// Matrix returns the matrix of c: a weighted sum of the outer products of random sparse vectors,
// with a shifted diagonal.
func (c Class) Matrix() *Matrix {
	const condition = 0.1
	rows := make([][]entry, c.N)
	random := generator(314159265)
	random.draw()
	for i := range rows {
		v, weight := c.vector(&random, i), math.Pow(condition, float64(i)/float64(c.N))
		for _, a := range v {
			for _, b := range v {
				rows[a.at] = append(rows[a.at], entry{b.at, weight * a.value * b.value})
			}
		}
		rows[i] = append(rows[i], entry{i, condition - c.Shift})
	}
	m := &Matrix{starts: []int{0}}
	for _, row := range rows {
		m.appendRow(row)
	}
	return m
}

// vector draws the i'th sparse vector.
func (c Class) vector(random *generator, i int) (v []entry) {
	find := func(at int) int { return slices.IndexFunc(v, func(e entry) bool { return e.at == at }) }
	span := float64(int(1) << bits.Len(uint(c.N-1)))
	for len(v) < c.K {
		value := random.draw()
		if at := int(span * random.draw()); at < c.N && find(at) < 0 {
			v = append(v, entry{at, value})
		}
	}
	if k := find(i); k >= 0 {
		v = slices.Delete(v, k, k+1)
	}
	return append(v, entry{i, 0.5})
}

// appendRow adds up the terms that share a column.
func (m *Matrix) appendRow(terms []entry) {
	slices.SortStableFunc(terms, func(a, b entry) int { return a.at - b.at })
	for k, term := range terms {
		if k == 0 || term.at != terms[k-1].at {
			m.columns, m.values = append(m.columns, int32(term.at)), append(m.values, 0)
		}
		m.values[len(m.values)-1] += term.value
	}
	m.starts = append(m.starts, len(m.values))
}

// A generator is the benchmarks' linear congruential one.
type generator uint64

func (g *generator) draw() float64 {
	const multiplier, modulus = 1220703125, 1 << 46 // 5^13; a product that wraps keeps its low bits
	*g = *g * multiplier % modulus
	return float64(*g) / modulus
}
