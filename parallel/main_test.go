package parallel

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/preempt"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// forget makes the next loop one of unknown cost, which is shared at once.
func forget() {
	clear(sites.Get()[:])
	theLedger.Get().ledger = ledger{}
}

// withWorkers is for tests whose bodies wait for each other, as users' must not.
func withWorkers(t *testing.T) {
	t.Helper()
	testkit.Watchdog(t)
	if preempt.Refresh().Processors() < 2 {
		t.Skip("needs two processors")
	}
	forget()
}

// eachWay runs test with loops that are shared, if the machine allows, and with loops that are not.
func eachWay(t *testing.T, test func(*testing.T)) {
	for name, procs := range map[string]int{"shared": 4, "alone": 1} {
		t.Run(name, func(t *testing.T) {
			testkit.Watchdog(t)
			t.Cleanup(func() { preempt.Refresh() })
			testkit.SetProcs(t, procs)
			preempt.Refresh()
			forget()
			test(t)
		})
	}
}
