package harness_test

import (
	"fmt"
	"log"
	"os"

	"github.com/schedsync-go/schedsync/internal/harness"
)

func Example() {
	const ours, peer = 0, 1
	type sample struct{ opsPerSecond float64 }
	run := func(side int) (sample, error) { // a real one would time something
		return []sample{ours: {150}, peer: {100}}[side], nil
	}
	speedUps := func(r harness.Rounds[sample]) harness.Series {
		return r.Ratios(ours, peer, func(s sample) float64 { return s.opsPerSecond })
	}

	trial, err := harness.Try(3, func(n int) (r harness.Rounds[sample], err error) {
		err = r.Play(n, 2, run)
		return r, err
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(speedUps(trial.First))

	_, err = harness.Judge([]harness.Target{{
		About: "twice as fast",
		Goal:  harness.EachAtLeast(2),
		Cases: []harness.Case{trial.Case("reads", speedUps)},
	}}, log.New(os.Stdout, "", 0))
	fmt.Println(err)
	// Output:
	// 1.50× (1.50–1.50)
	// measuring reads again
	// missed, after measuring again:
	// 	twice as fast: 1.5× (reads, rounds 1.50–1.50), for a target of ≥ 2×
}
