package schedsync_test

import (
	"os"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// coldEnv, if set, leaves a child process in the mode that programs start in.
const coldEnv = "SCHEDSYNC_TEST_COLD"

// TestMain runs the tests in the mode that a busy program settles in.
func TestMain(m *testing.M) {
	if os.Getenv(coldEnv) == "" {
		prim.EnableAsymmetric()
	}
	goleak.VerifyTestMain(m)
}
