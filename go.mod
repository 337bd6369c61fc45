module github.com/schedsync-go/schedsync

go 1.26.0

require (
	github.com/anishathalye/porcupine v1.3.1
	go.uber.org/atomic v1.12.0
	go.uber.org/goleak v1.3.0
	golang.org/x/sys v0.50.0
)
