package kernel

import (
	"go.uber.org/atomic"
	"golang.org/x/sys/unix"
)

// Commands of membarrier(2). The query returns the others as a bit mask.
const (
	membarrierQuery    = 0
	membarrierFence    = 1 << 3 // MEMBARRIER_CMD_PRIVATE_EXPEDITED
	membarrierRegister = 1 << 4 // MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED
)

// registered is set once the kernel has accepted the registration.
var registered atomic.Bool

// unregisteredError is the EPERM that registering would cure.
type unregisteredError struct{}

func (unregisteredError) Error() string {
	return "kernel: Membarrier called before RegisterMembarrier succeeded"
}

func (unregisteredError) Unwrap() error { return unix.EPERM }

func registerMembarrier() error {
	if err := queryMembarrier(); err != nil {
		return err
	}
	if _, errno := sysMembarrier(membarrierRegister); errno != 0 {
		return membarrierError(errno)
	}
	registered.Store(true)
	return membarrier() // a sandbox may judge each command apart
}

func membarrier() error {
	_, errno := sysMembarrier(membarrierFence)
	if errno != unix.EPERM {
		return membarrierError(errno)
	}
	// EPERM is both the kernel's "not registered" and a sandbox's "no".
	if registered.Load() {
		// The registration may have finished after the first attempt.
		_, errno = sysMembarrier(membarrierFence)
		return membarrierError(errno)
	}
	if err := queryMembarrier(); err != nil {
		return err
	}
	return unregisteredError{}
}

// queryMembarrier returns nil if the system offers the commands we use.
func queryMembarrier() error {
	const needed = membarrierFence | membarrierRegister
	offered, errno := sysMembarrier(membarrierQuery)
	if errno == 0 && offered&needed != needed {
		errno = unix.EINVAL // as the commands themselves would answer
	}
	return membarrierError(errno)
}

func membarrierError(errno unix.Errno) error {
	switch errno {
	case 0:
		return nil
	case unix.EINVAL: // a kernel older than the command
		return refusedError(errno)
	default:
		return failure(errno)
	}
}

// sysMembarrier tells the scheduler of the call, as registering sleeps and a
// fence may wait for a kernel mutex.
func sysMembarrier(cmd uintptr) (uintptr, unix.Errno) {
	r, _, errno := unix.Syscall(unix.SYS_MEMBARRIER, cmd, 0, 0)
	return r, errno
}
