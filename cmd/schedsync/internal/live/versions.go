package live

import (
	"context"
	"sync/atomic"
	"time"
)

// A page is renewed once a second at most, and less often if that would take more than a tenth of a
// processor from the program.
const (
	minPause, maxPause = time.Second, 10 * time.Second
	pausePerWork       = 9
)

// versions makes each version of a page once, however many ask for it.
type versions struct {
	render func(version int) ([]byte, error)

	turn    chan struct{} // its sender has the next three
	version int
	page    []byte
	due     time.Time

	ended chan struct{} // closed once last is set
	last  []byte

	// followed is when a script last got a version that was not the last, in Unix nanoseconds.
	followed atomic.Int64
}

func newVersions() versions {
	return versions{turn: make(chan struct{}, 1), ended: make(chan struct{})}
}

// End makes page the last version.
func (v *versions) End(page []byte) {
	v.last = page
	close(v.ended)
}

// next returns a version that is not stale, and that is not the one that the caller has.
func (v *versions) next(ctx context.Context, has int) ([]byte, error) {
	for pause := time.Duration(0); ; {
		select {
		case <-v.ended:
			return v.last, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
		select {
		case <-v.ended:
			return v.last, nil
		case v.turn <- struct{}{}:
		}
		err := v.renew()
		page, version := v.page, v.version
		pause = time.Until(v.due)
		<-v.turn
		if v.hasEnded() {
			return v.last, nil
		}
		if err != nil || version != has {
			v.followed.Store(time.Now().UnixNano())
			return page, err
		}
	}
}

func (v *versions) hasEnded() bool {
	select {
	case <-v.ended:
		return true
	default:
		return false
	}
}

func (v *versions) renew() error {
	start := time.Now()
	if start.Before(v.due) || v.hasEnded() {
		return nil
	}
	page, err := v.render(v.version + 1)
	if err == nil {
		v.version, v.page = v.version+1, page
		v.due = time.Now().Add(min(max(pausePerWork*time.Since(start), minPause), maxPause))
	}
	return err
}

// awaitFollowers gives a page that has just got a version the time to ask for the next. It reports
// whether there is a last version.
func (v *versions) awaitFollowers(ctx context.Context) bool {
	const toAskAgain = 400 * time.Millisecond
	if !v.hasEnded() {
		return false
	}
	select {
	case <-ctx.Done():
	case <-time.After(toAskAgain - time.Since(time.Unix(0, v.followed.Load()))):
	}
	return true
}
