package main

import "math"

// A plate is a square of temperatures from -1 to 1, in a frame that stays at 0.
// A step is one relax of each band, in any order or at once, and then endStep.
type plate struct {
	size      int
	now, next []float64 // rows of size+2 cells, with the frame
	held      []bool    // cells of the heater and the cooler
	bands     []band
	tolerance float64
	steps     int
	settled   bool
}

// A band is one worker's rows.
type band struct {
	from, to int
	change   float64   // the greatest in the latest step
	_        [128]byte // keeps workers off each other's cache lines
}

func newPlate(size, bands int, tolerance float64) *plate {
	cells := (size + 2) * (size + 2)
	p := &plate{
		size: size, tolerance: tolerance,
		now: make([]float64, cells), next: make([]float64, cells), held: make([]bool, cells),
	}
	for i := range bands {
		p.bands = append(p.bands, band{from: 1 + size*i/bands, to: 1 + size*(i+1)/bands})
	}
	p.holdDisc(0.33, 0.36, 0.13, 1)
	p.holdDisc(0.70, 0.68, 0.09, -1)
	return p
}

func (p *plate) index(x, y int) int { return y*(p.size+2) + x }

// holdDisc fixes the temperature of a disc, given in fractions of the side.
func (p *plate) holdDisc(cx, cy, radius, temperature float64) {
	side := float64(p.size + 1)
	for y := 1; y <= p.size; y++ {
		for x := 1; x <= p.size; x++ {
			if i := p.index(x, y); math.Hypot(float64(x)/side-cx, float64(y)/side-cy) <= radius {
				p.now[i], p.next[i], p.held[i] = temperature, temperature, true
			}
		}
	}
}

// relax gives each free cell of a band the mean of its four neighbours.
func (p *plate) relax(worker int) {
	b, width, change := &p.bands[worker], p.size+2, 0.0
	for y := b.from; y < b.to; y++ {
		at := p.index(0, y)
		above, row, below := p.now[at-width:][:width], p.now[at:][:width], p.now[at+width:][:width]
		next, held := p.next[at:][:width], p.held[at:][:width]
		for x := 1; x < width-1; x++ {
			if held[x] {
				continue
			}
			next[x] = (above[x] + below[x] + row[x-1] + row[x+1]) / 4
			if d := math.Abs(next[x] - row[x]); d > change {
				change = d
			}
		}
	}
	b.change = change
}

func (p *plate) endStep() {
	p.now, p.next = p.next, p.now
	p.steps++
	p.settled = true
	for i := range p.bands {
		p.settled = p.settled && p.bands[i].change < p.tolerance
	}
}
