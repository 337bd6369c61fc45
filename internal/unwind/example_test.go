package unwind_test

import (
	"errors"
	"fmt"
	"io"

	"github.com/schedsync-go/schedsync/internal/unwind"
)

func ExampleRecord() {
	var record unwind.Record
	failed := make(chan struct{})
	go record.Run(func() { panic(io.EOF) }, func() { close(failed) })
	<-failed
	fmt.Println(errors.Is(unwind.Catch(record.Take().Resume), io.EOF))
	// Output: true
}
