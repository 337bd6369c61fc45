package barrier_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// Party i takes part in i rounds. Under -race this also checks the edges.
func TestRunGoesOnWithoutThoseWhoLeave(t *testing.T) {
	testkit.Watchdog(t)
	for _, n := range []int{1, 2, 3, 17} {
		steps, rounds := make([]int, n), 0
		action := barrier.WithAction(func() error {
			rounds++
			for i, got := range steps {
				if got != min(i, rounds) {
					return fmt.Errorf("in round %d, the steps are %v", rounds, steps)
				}
			}
			return nil
		})
		err := barrier.Run(t.Context(), n, func(ctx context.Context, p *barrier.Party) error {
			for range p.Index() {
				steps[p.Index()]++
				if err := p.Wait(); err != nil {
					return err
				}
			}
			return ctx.Err()
		}, action)
		if err != nil || rounds != n-1 {
			t.Errorf("%d parties: %v after %d rounds", n, err, rounds)
		}
	}
}

// A runEnding is how a Run has ended.
type runEnding struct {
	returned      bool
	err, panicked error
}

func blowUp() error { panic(fmt.Errorf("no fuel: %w", io.EOF)) }

// Beside the one that fails, a party waits and returns its error, one waits and returns nil, and
// one only watches its context.
func TestRunReturnsTheFirstCause(t *testing.T) {
	isEOF := func(e runEnding) bool { return e == runEnding{returned: true, err: io.EOF} }
	isPanic := func(e runEnding) bool {
		return errors.Is(e.panicked, io.EOF) && strings.Contains(e.panicked.Error(), "barrier_test.blowUp(")
	}
	isExit := func(e runEnding) bool { return e == runEnding{} }
	for name, c := range map[string]struct {
		fail  func(cancel func()) error
		isOwn func(runEnding) bool
	}{
		"error":   {func(func()) error { return io.EOF }, isEOF},
		"panic":   {func(func()) error { return blowUp() }, isPanic},
		"Goexit":  {func(func()) error { runtime.Goexit(); return nil }, isExit},
		"context": {func(cancel func()) error { cancel(); return io.EOF }, func(e runEnding) bool { return e.err == context.Canceled }}, //nolint:errorlint // not wrapped
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Watchdog(t)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			waits := make([]error, 2)
			e := endRun(ctx, 4, func(ctx context.Context, p *barrier.Party) error {
				switch p.Index() {
				case 0:
					waits[0] = p.Wait()
					return waits[0]
				case 1:
					waits[1] = p.Wait()
					return nil
				case 2:
					<-ctx.Done()
					return ctx.Err()
				}
				return c.fail(cancel)
			})
			if !c.isOwn(e) || !errors.Is(waits[0], barrier.ErrBroken) || e.err != nil && !errors.Is(waits[1], e.err) {
				t.Errorf("Run ended as %+v, and the waits with %v", e, waits)
			}
		})
		// The action runs in a Wait, or as the last party leaves.
		for _, leaves := range []bool{false, true} {
			if name == "context" {
				continue
			}
			e := endRun(t.Context(), 2, func(ctx context.Context, p *barrier.Party) error {
				if p.Index() == 1 && leaves {
					testkit.Asleep(1)
					return nil
				}
				err := p.Wait()
				if <-ctx.Done(); name == "panic" {
					panic(err)
				}
				return err
			}, barrier.WithAction(func() error { return c.fail(nil) }))
			if !c.isOwn(e) {
				t.Errorf("after the action's %s, Run ended as %+v", name, e)
			}
		}
	}
}

func endRun(ctx context.Context, n int, party func(context.Context, *barrier.Party) error, options ...barrier.Option) (e runEnding) {
	testkit.Go(func() {
		defer func() { e.panicked, _ = recover().(error) }()
		e.err = barrier.Run(ctx, n, party, options...)
		e.returned = true
	})()
	return e
}

func TestRunKeepsAPanicThatFollowsAnError(t *testing.T) {
	e := endRun(t.Context(), 2, func(ctx context.Context, p *barrier.Party) error {
		if p.Index() == 0 {
			return io.ErrClosedPipe
		}
		if <-ctx.Done(); !errors.Is(context.Cause(ctx), io.ErrClosedPipe) {
			t.Errorf("the context's cause is %v", context.Cause(ctx))
		}
		return blowUp()
	})
	if !errors.Is(e.panicked, io.EOF) {
		t.Errorf("Run ended as %+v", e)
	}
}

func TestDeadlineEndsARunWhosePartiesSleep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		woken := make(chan struct{})
		err := barrier.Run(ctx, 2, func(_ context.Context, p *barrier.Party) error {
			if p.Index() == 0 {
				defer close(woken)
				return p.Wait()
			}
			<-woken
			return nil
		})
		if err != context.DeadlineExceeded { //nolint:errorlint // not wrapped
			t.Errorf("Run returned %v", err)
		}
	})
}

func TestRunMisuse(t *testing.T) {
	party := func(context.Context, *barrier.Party) error { t.Error("a party started"); return nil }
	done, cancel := context.WithCancel(t.Context())
	cancel()
	if err := barrier.Run(done, 2, party); !errors.Is(err, context.Canceled) {
		t.Errorf("with a done context, Run returned %v", err)
	}
	testkit.Panics(t, "at least one party", func() { _ = barrier.Run(done, 0, party) })
	if math.MaxInt > math.MaxInt32 {
		testkit.Panics(t, "cannot start", func() { _ = barrier.Run(done, math.MaxInt, party) })
	}
	testkit.Panics(t, "nil party", func() { _ = barrier.Run(done, 1, nil) })
	testkit.Panics(t, "nil context", func() { _ = barrier.Run(nil, 1, party) }) //nolint:staticcheck // the misuse under test
	var kept *barrier.Party
	if err := barrier.Run(t.Context(), 1, func(_ context.Context, p *barrier.Party) error { kept = p; return nil }); err != nil {
		t.Fatal(err)
	}
	for _, p := range []*barrier.Party{kept, {}} {
		testkit.Panics(t, "not running in Run", func() { _ = p.Wait() })
	}
}

func TestBreakWithError(t *testing.T) {
	testkit.Watchdog(t)
	b, tree := barrier.New(2), barrier.NewTree(2)
	for _, c := range []struct {
		wait           func() error
		breakWithError func(error)
		reset          func()
	}{
		{b.Wait, b.BreakWithError, b.Reset},
		{func() error { return tree.Wait(0) }, tree.BreakWithError, tree.Reset},
	} {
		var waiting error
		join := testkit.LineUp(1, func(int) { waiting = c.wait() })
		c.breakWithError(io.EOF)
		c.breakWithError(io.ErrClosedPipe)
		join()
		if slices.ContainsFunc([]error{waiting, c.wait()}, func(err error) bool {
			return !errors.Is(err, barrier.ErrBroken) || !errors.Is(err, io.EOF) || errors.Is(err, io.ErrClosedPipe)
		}) {
			t.Errorf("the waits ended with %v and %v", waiting, c.wait())
		}
		c.reset()
		if c.breakWithError(nil); c.wait().Error() != "barrier: broken: by Break" {
			t.Errorf("after a nil error, a wait ends with %v", c.wait())
		}
	}
}
