// Package harness compares the speed of rival pieces of code. Every program in this
// repository that does so goes through it.
//
// The sides of a comparison take turns in [Rounds], so that a machine whose speed
// drifts affects all alike. A ratio is the median of the rounds' ratios, and a
// [Series] prints it with their range. A [Trial] is a measurement that can be made
// again. [Judge] does that for each one that misses a [Target], and returns an error
// if the miss stands.
//
// A sample is whatever the caller's function returns: the caller does the timing.
package harness

// Rounds holds the samples of a comparison, by round and then by side. The zero
// value has no rounds.
type Rounds[Sample any] [][]Sample

// Play adds n rounds, in each of which it calls run for every side from 0 to
// sides-1. Each round starts one side later than the round before, also from one
// call to the next. Play stops at the first error, and keeps only whole rounds.
func (r *Rounds[Sample]) Play(n, sides int, run func(side int) (Sample, error)) error {
	for range n {
		round := make([]Sample, sides)
		for turn := range sides {
			side := (len(*r) + turn) % sides
			sample, err := run(side)
			if err != nil {
				return err
			}
			round[side] = sample
		}
		*r = append(*r, round)
	}
	return nil
}

// Figures returns a figure of each of one side's samples.
func (r Rounds[Sample]) Figures(side int, figure func(Sample) float64) Series {
	return Each(r, func(round []Sample) float64 { return figure(round[side]) })
}

// Itself is the figure of a sample that is just a number.
func Itself(sample float64) float64 { return sample }

// Ratios returns each round's figure of side over that of peer.
func (r Rounds[Sample]) Ratios(side, peer int, figure func(Sample) float64) Series {
	return Each(r, func(round []Sample) float64 { return figure(round[side]) / figure(round[peer]) })
}
