package main

import (
	"sync"
	"testing"
)

var shared sync.RWMutex

func BenchmarkShared(b *testing.B) {
	for name, once := range map[string]func(){
		"write": func() { shared.Lock(); shared.Unlock() },
		"read":  func() { shared.RLock(); shared.RUnlock() },
	} {
		b.Run(name, func(b *testing.B) {
			use := func(n int) {
				for range n {
					once()
				}
			}
			use(7)
			b.ResetTimer()
			use(b.N)
			b.StopTimer()
			use(11)
		})
	}
}
