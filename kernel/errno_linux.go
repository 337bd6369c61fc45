package kernel

import (
	"errors"

	"golang.org/x/sys/unix"
)

// refusedError is the errno of a call that the system lacks or forbids. As a
// small integer it becomes an error without allocating.
type refusedError unix.Errno

func (e refusedError) Error() string {
	return "kernel: system call refused: " + unix.Errno(e).Error()
}

func (e refusedError) Is(target error) bool { return target == errors.ErrUnsupported }

func (e refusedError) Unwrap() error { return unix.Errno(e) }

// failure returns the error for a nonzero errno, marking those with which old
// kernels and sandboxes turn a call down.
func failure(errno unix.Errno) error {
	switch errno {
	case unix.ENOSYS, unix.EPERM, unix.EACCES:
		return refusedError(errno)
	default:
		return errno
	}
}
