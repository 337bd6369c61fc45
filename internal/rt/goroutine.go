package rt

import "runtime"

// idFromTrace reads the caller's id from the first line of its stack trace,
// "goroutine 7 [running]:". It takes microseconds.
func idFromTrace() (id uint64) {
	var buf [40]byte
	line := buf[:runtime.Stack(buf[:], false)]
	for _, c := range line[len("goroutine "):] {
		if c < '0' || c > '9' {
			break
		}
		id = id*10 + uint64(c-'0')
	}
	return id
}
