// Package measure runs a workload for a window of time.
package measure

import (
	"errors"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// A Workload is one contender, set up for one run.
type Workload struct {
	// Workers is the number of goroutines that call Loop or TimedLoop.
	Workers int
	// Bound gives each worker a thread of its own.
	Bound bool
	// Loop repeats the operation while the phase lasts, and returns how often.
	Loop func(Phase) uint64
	// TimedLoop is Loop, but also notes every wait.
	TimedLoop func(Phase, *WaitLog) uint64
	// Stop, if set, releases workers that are asleep when the run ends.
	Stop func()
	// Finish stops any goroutines of the workload's own, and checks its state
	// against the number of operations that the loops returned.
	Finish func(ops uint64) error
	// Amend, if set, corrects the sample of a workload that keeps its own accounts.
	Amend func(*Sample)

	// Bystanders compute beside the workers.
	Bystanders Bystanders
	// ProfileRate is the rate of the mutex profile during the run; 0 is off.
	ProfileRate int
}

// A Mode says whether a run reads the clock around each wait.
type Mode bool

// The modes of a run.
const (
	Untimed Mode = false
	Timed   Mode = true
)

// A Sample is the outcome of one run.
type Sample struct {
	Ops          uint64
	Elapsed, CPU time.Duration
	Waits        Histogram // empty unless the run was timed
	Progress     float64   // of the bystanders, in CPUs' worth of computing

	Deadlines, Met int // calls that had a deadline, and those that succeeded
}

// Rate returns the operations a second.
func (s *Sample) Rate() float64 { return float64(s.Ops) / s.Elapsed.Seconds() }

// CPUPerOp returns the process's CPU time for one operation, in nanoseconds.
func (s *Sample) CPUPerOp() float64 { return float64(s.CPU) / float64(s.Ops) }

// InTime returns the share of deadlines that were met, or NaN if there were none.
func (s *Sample) InTime() float64 { return float64(s.Met) / float64(s.Deadlines) }

// Wait returns the figure that is a sample's q-quantile of waits, in nanoseconds.
func Wait(q float64) func(*Sample) float64 {
	return func(s *Sample) float64 { return float64(s.Waits.Quantile(q)) }
}

// ErrStalled is the error of a workload that makes no progress.
var ErrStalled = errors.New("no operation ended within the run")

// Run measures a workload from setUp for at least window, with GOMAXPROCS at procs.
//
// Only the steady state counts. A worker's operation that straddles the start
// of the window is left out and the one that straddles its end is counted, so
// the count is of operations that ended within it, however long the workers
// take to start or to drain.
func Run(setUp func() Workload, procs int, window time.Duration, m Mode) (*Sample, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
	// On a busy machine, the OS can keep all workers off the CPUs for a whole
	// window. Only a repeated stall is the contender's.
	const patience = 4 * time.Second
	for {
		s, err := runOnce(setUp(), window, m)
		if window *= 2; window > patience || !errors.Is(err, ErrStalled) {
			return s, err
		}
	}
}

// leadInFor allows each worker the time to reach the lock and go to sleep.
// It does not wait for them all to get there: under a lock that seldom blocks,
// most stay in the run queue, and that is its steady state.
func leadInFor(w Workload, window time.Duration) time.Duration {
	each := 5 * time.Microsecond
	if w.Bound {
		each *= 4
	}
	return min(window/5, 10*time.Millisecond) + time.Duration(w.Workers)*each
}

func runOnce(w Workload, window time.Duration, m Mode) (*Sample, error) {
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(w.ProfileRate))
	team := startCrew(w, m)
	time.Sleep(leadInFor(w, window))

	s := new(Sample)
	cpuBefore, start := harness.CPUTime(), Now()
	team.flag.Store(measured)
	time.Sleep(window) // may overrun, so the clock has the last word
	team.flag.stoppedAt = Now()
	team.flag.Store(stopped)
	s.Elapsed = Now() - start
	s.CPU = harness.CPUTime() - cpuBefore
	if w.Stop != nil {
		w.Stop()
	}
	team.done.Wait()

	s.Progress = float64(team.computed.Load()) / float64(s.Elapsed)
	var total uint64
	for _, t := range team.tallies {
		total += t.leadInOps + t.ops
		s.Ops += t.ops
		if m == Timed {
			s.Waits.Merge(&t.log.waits)
		}
	}
	if err := w.Finish(total); err != nil {
		return nil, err
	}
	if w.Amend != nil {
		w.Amend(s)
	}
	if s.Ops == 0 || m == Timed && s.Waits.count() == 0 {
		return nil, ErrStalled
	}
	return s, nil
}
