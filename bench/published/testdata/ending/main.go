// Ending prints the time and ends, with nothing stuck. Its argument says what a thousand other
// goroutines are doing then: nothing, being idle with a lock each, or being busy.
package main

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"
)

var jobs = make(chan int)

func main() {
	var started sync.WaitGroup
	for i := 0; i < 1000 && os.Args[1] != "none"; i++ {
		started.Add(1)
		go func() {
			var mu sync.Mutex
			mu.Lock()
			defer mu.Unlock()
			started.Done()
			for os.Args[1] == "busy" {
				runtime.Gosched()
			}
			<-jobs
		}()
	}
	started.Wait()
	fmt.Println(time.Now().UnixNano())
}
