// Keys locks short-lived keys, waits for one in ten, and prints its peak resident memory
// after a tenth of them and after all.
package main

import (
	"fmt"
	"os"
	"strconv"
	"syscall"

	"github.com/schedsync-go/schedsync/keyed"
)

func main() {
	keys, _ := strconv.Atoi(os.Args[1])
	var m keyed.Mutex[string]
	for made := 1; made <= keys; made++ {
		key := "user-" + strconv.Itoa(made)
		if m.Lock(key); made%10 == 0 {
			go m.Unlock(key)
			m.Lock(key)
		}
		m.Unlock(key)
		if made == keys/10 || made == keys {
			var usage syscall.Rusage
			_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
			fmt.Println("peak", usage.Maxrss)
		}
	}
}
