package fence

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// When plain stores pay. Nothing in this file affects correctness.
//
// A membarrier costs its own time on every processor. A store that fences itself
// repays part of that debt, so the process never spends more on membarrier than
// repayment for each such store, whatever its cores and its kernel.
const (
	// repayment is well below the cost of a locked instruction, 2 to 10 ns.
	repayment = time.Nanosecond
	// Stores are reported in batches.
	batch = 256
	// The first trial waits for so many stores. That spares programs that seldom
	// lock the registration, which takes milliseconds and would hold up their exit.
	firstTrialAfter = 2048
	enough          = int64(firstTrialAfter * repayment)
	// A membarrier that takes slowCall is too long for any caller to wait for. The
	// next ones are trials, in a goroutine of their own, until one is quick. The
	// first slow one in a row may only have been descheduled, and costs no more.
	slowCall = 250 * time.Microsecond
)

// An account is the process's.
type account struct {
	repaid  prim.Int64 // nanoseconds, less the cost of all calls
	quick   prim.Word  // the last membarrier was
	onTrial prim.Word
	_       prim.Pad
	// Goroutines that share a tally may lose counts. Asking for the P instead
	// would cost more than the fence.
	tallies [1 << tallyBits]struct {
		n uint32 // builds with plain stores have no race detector
		_ [60]byte
	}
}

const tallyBits = 10

var books prim.Global[account]

func charge(took time.Duration) {
	a := books.Get()
	var quick uint32
	if took < slowCall {
		quick = 1
	}
	if a.quick.Swap(quick) != 0 {
		took = min(took, slowCall)
	}
	a.repaid.Add(-int64(took) * int64(preempt.Current().Processors()))
}

// Paid notes that n plain stores have fenced themselves.
func Paid(n uint32) { tally(n, repay) }

// tally takes its slow path as a parameter so that Paid inlines.
func tally(n uint32, full func(*uint32)) {
	if prim.Exploring {
		full(nil)
	}
	if prim.Exploring || !prim.PlainStores {
		return
	}
	t := &books.Get().tallies[prim.GoroutineHint()>>(64-tallyBits)].n
	*t += n
	if *t >= batch {
		full(t)
	}
}

func repay(tally *uint32) {
	if prim.Exploring {
		if prim.FenceMode.Load() == Symmetric && prim.OneIn(batch) {
			prim.FenceMode.CompareAndSwap(Symmetric, Asymmetric)
		}
		return
	}
	*tally = 0
	a := books.Get()
	if prim.FenceMode.Load() != Symmetric {
		return
	}
	repaid := a.repaid.Load()
	if repaid < enough {
		repaid = a.repaid.Add(int64(batch * repayment))
	}
	switch {
	case repaid < enough:
	case a.quick.Load() != 0:
		prim.FenceMode.CompareAndSwap(Symmetric, Asymmetric)
	case !prim.InBubble(): // a bubble would own the goroutine
		if a.onTrial.CompareAndSwap(0, 1) {
			prim.Go(func() {
				Enable()
				a.onTrial.Store(0)
			})
		}
	}
}

// Enable registers for membarrier and times it. If it is quick, plain stores stop
// fencing themselves, and Enable reports true. It takes milliseconds.
func Enable() bool {
	if !prim.PlainStores {
		return false
	}
	if switchedOff() || !registered() || !membarrier() {
		prim.FenceMode.CompareAndSwap(Symmetric, ForGood)
	} else if books.Get().quick.Load() != 0 {
		prim.FenceMode.CompareAndSwap(Symmetric, Asymmetric)
	}
	return prim.FenceMode.Load() == Asymmetric
}

var registered = sync.OnceValue(prim.RegisterMembarrier)

// Setting is the environment variable whose value "off" forbids membarrier, for
// sandboxes that kill the caller rather than refuse.
const Setting = "SCHEDSYNC_MEMBARRIER"

// The variable is read at start-up, so that a mistake shows in any run, and
// again before each trial, for a program that sets it itself.
func init() { switchedOff() }

var warning sync.Once

// switchedOff takes an unknown value for "off": that was its likely purpose, and
// is the harmless mistake.
func switchedOff() bool {
	switch value := os.Getenv(Setting); value {
	case "", "on":
		return false
	case "off":
	default:
		warning.Do(func() {
			fmt.Fprintf(os.Stderr, "schedsync: %s=%q is neither \"on\" nor \"off\"; taking it as \"off\"\n", Setting, value)
		})
	}
	return true
}
