package schedsync_test

import (
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/testkit/locktest"
)

func TestMutexContracts(t *testing.T) {
	locktest.Run(t, locktest.Lock{
		New:         func() locktest.Locker { return new(schedsync.Mutex) },
		FatalMisuse: true,
	})
}
