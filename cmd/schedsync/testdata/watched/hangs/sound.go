package main

import (
	"context"
	"log"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"syscall"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/semaphore"
)

// These are sound, and are busy or idle when they end.

type service struct {
	mu   sync.Mutex
	ours schedsync.Mutex
}

var sound service

func waiter() {
	go func() { sound.mu.Lock() }()
	untilWaiters(1)
}

func init() {
	scenes["busy"] = func() {
		for range 8 {
			go func() {
				for {
					sound.mu.Lock()
					sound.ours.Lock()
					runtime.Gosched()
					sound.ours.Unlock()
					sound.mu.Unlock()
				}
			}()
		}
		until(8, "created by")
	}
	scenes["sleeping"] = func() {
		go func() {
			sound.mu.Lock()
			time.Sleep(time.Hour)
		}()
		until(1, "[sleep")
		waiter()
	}
	scenes["exiting"] = func() {
		sound.mu.Lock()
		waiter()
		os.Exit(0)
	}
	scenes["heir"] = func() {
		ended(func() {
			sound.mu.Lock()
			go func() {
				time.Sleep(time.Hour)
				sound.mu.Unlock()
			}()
		})
		waiter()
	}
	scenes["grandchild"] = func() {
		ended(func() {
			sound.mu.Lock()
			ended(func() {
				go func() {
					time.Sleep(time.Hour)
					sound.mu.Unlock()
				}()
			})
		})
		waiter()
	}
	scenes["frozen"] = func() {
		sound.mu.Lock()
		waiter()
	}
	// A signal stands, whether the program then returns or asks for it.
	scenes["killed"] = func() {
		runtime.LockOSThread()
		_ = syscall.Tgkill(os.Getpid(), syscall.Gettid(), syscall.SIGTERM)
		signal.Notify(make(chan os.Signal, 1), syscall.SIGTERM)
	}
	scenes["timer"] = func() {
		ended(func() {
			sound.mu.Lock()
			time.AfterFunc(time.Hour, sound.mu.Unlock)
		})
		waiter()
	}
	scenes["queue"] = func() {
		jobs := make(chan *sync.Mutex, 1)
		go func() {
			time.Sleep(time.Hour)
			(<-jobs).Unlock()
		}()
		ended(func() {
			sound.mu.Lock()
			jobs <- &sound.mu
		})
		waiter()
	}
	scenes["full"] = func() {
		s := semaphore.NewWeighted(1)
		ctx, cancel := context.WithCancel(context.Background())
		time.AfterFunc(time.Hour, cancel)
		_ = s.Acquire(ctx, 1)
		go func() {
			time.Sleep(time.Hour)
			s.Release(1)
		}()
		go s.Acquire(ctx, 1)
		until(1, "[select")
	}
	// What would have come after the end changes nothing.
	scenes["late"] = func() {
		go func() {
			until(1, ".onEnd(")
			panic("too late")
		}()
	}
	scenes["memory"] = func() {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		for range 21_000 {
			inner := new(service)
			sound.mu.Lock()
			inner.mu.Lock()
			inner.mu.Unlock()
			sound.mu.Unlock()
		}
		runtime.GC()
		runtime.ReadMemStats(&after)
		if live := after.Mallocs - after.Frees; live != after.HeapObjects || live > before.HeapObjects+300 {
			log.Fatalf("%d live objects, and %d at first", live, before.HeapObjects)
		}
	}
}
