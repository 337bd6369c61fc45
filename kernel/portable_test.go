//go:build !linux

package kernel

import (
	"errors"
	"runtime"
	"testing"
)

func TestPortableAnswers(t *testing.T) {
	for _, err := range []error{RegisterMembarrier(), Membarrier()} {
		if !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("membarrier: %v, want ErrUnsupported", err)
		}
	}
	if got := Affinity(); got != runtime.NumCPU() {
		t.Errorf("Affinity = %d, want %d", got, runtime.NumCPU())
	}
	if cpus, limited := CPUQuota(); cpus != 0 || limited {
		t.Errorf("CPUQuota = %v, %v", cpus, limited)
	}
}
