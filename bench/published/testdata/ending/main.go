// Ending prints how long a collection takes, then the time, and ends with nothing stuck. Its argument
// says whether a thousand other goroutines hold a lock each then: "no", or they are "idle" or "busy".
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
	for i := 0; i < 1000 && os.Args[1] != "no"; i++ {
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
	start := time.Now()
	runtime.GC()
	fmt.Println(time.Since(start).Nanoseconds(), time.Now().UnixNano())
}
