//go:build schedsync_debug && race

package deadlock_test

import (
	"testing"

	"github.com/schedsync-go/schedsync/internal/testkit"
)

func TestWatchingHidesNoRace(t *testing.T) {
	programs := map[string]func(){}
	for _, kind := range kinds {
		programs[kind.name] = func() {
			var cue testkit.Cue
			shared := new(int)
			wait := testkit.Go(func() {
				*shared = 1
				nest(kind.make(), kind.make())
				cue.Give()
			})
			cue.Await()
			nest(kind.make(), kind.make())
			*shared = 2
			wait()
		}
	}
	testkit.Races(t, programs)
}
