// This file gives the lock probe its process and its files. It cannot use package os, which
// imports sync. A file's name ends in a zero byte, and no descriptor stays open.

package runtime

import "unsafe"

// LockProbeGetenv returns an environment variable.
func LockProbeGetenv(name string) string { return gogetenv(name) }

// LockProbeArgs returns the command line.
func LockProbeArgs() []string { return argslice }

// LockProbeBuildInfo returns the text that package runtime/debug parses, between two marks.
func LockProbeBuildInfo() string { return modinfo }

// LockProbeProcess returns a number that tells this process from others.
func LockProbeProcess() uint64 { return rand() }

// LockProbeExit ends the process at once.
func LockProbeExit(code int32) { exit(code) }

// LockProbeRead returns a file's content, as far as it can be read.
func LockProbeRead(name []byte) string {
	const readOnly = 0 // on every Unix
	fd := open(&name[0], readOnly, 0)
	if fd < 0 {
		return ""
	}
	var content []byte
	buffer := make([]byte, 4096)
	for n := int32(1); n > 0 || n == -_EINTR; {
		n = read(fd, unsafe.Pointer(&buffer[0]), int32(len(buffer)))
		content = append(content, buffer[:max(n, 0)]...)
	}
	closefd(fd)
	return string(content)
}

var lockProbeZeros [128 << 10]byte

// LockProbeMap returns size bytes of a file as shared memory, or nil. A file that it creates is
// written first, so that a full disk is an error now and no fault later.
func LockProbeMap(name []byte, size int, create bool) (memory unsafe.Pointer) {
	const readWrite, mapShared = 2, 1 // on every Unix
	flags := int32(readWrite)
	if create {
		flags |= _O_CREAT | _O_TRUNC
	}
	fd := open(&name[0], flags, 0o644)
	if fd < 0 {
		return nil
	}
	written := true
	for left := size; create && written && left > 0; left -= len(lockProbeZeros) {
		written = LockProbeWrite(fd, lockProbeZeros[:min(left, len(lockProbeZeros))])
	}
	if written {
		if mapped, err := mmap(nil, uintptr(size), _PROT_READ|_PROT_WRITE, mapShared, fd, 0); err == 0 {
			memory = mapped
		}
	}
	closefd(fd)
	return memory
}

// LockProbeWrite writes all of content.
func LockProbeWrite(fd int32, content []byte) bool {
	for len(content) > 0 {
		n := write(uintptr(fd), unsafe.Pointer(&content[0]), int32(len(content)))
		if n <= 0 && n != -_EINTR {
			return false
		}
		content = content[max(n, 0):]
	}
	return true
}
