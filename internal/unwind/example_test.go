package unwind_test

import (
	"errors"
	"fmt"
	"io"

	"github.com/schedsync-go/schedsync/internal/unwind"
)

func ExampleRecord() {
	var record unwind.Record
	done := make(chan struct{})
	go func() {
		defer close(done)
		record.Run(func() { panic(io.EOF) }, func() { fmt.Println("stop the others") })
	}()
	<-done
	defer func() {
		err, _ := recover().(error)
		fmt.Println(errors.Is(err, io.EOF))
	}()
	record.Take().Resume()
	// Output:
	// stop the others
	// true
}
