//go:build race

package kernel

import (
	"runtime"
	"sync"
	"testing"
)

// Locks make these calls while hiding their synchronization from the race
// detector, which then reports any memory that the calls share.
func TestCPUCountsShareNoMemory(t *testing.T) {
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for range 20 {
				runtime.RaceDisable()
				cpus := Affinity()
				quota, limited := CPUQuota()
				runtime.RaceEnable()
				if cpus < 1 || limited != (quota > 0) {
					t.Errorf("Affinity = %d; CPUQuota = %v, %v", cpus, quota, limited)
				}
				runtime.Gosched()
			}
		})
	}
	wg.Wait()
}
