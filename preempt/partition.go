package preempt

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Partition is an immutable snapshot of the processors that the process may
// use: the paper's partition block. Get one from [Current] or [Refresh].
type Partition struct {
	generation prim.Cell[uint64]
	procs      prim.Cell[int] // GOMAXPROCS
	cpus       prim.Cell[int] // the lesser of affinity and quota
}

// Generation grows whenever GOMAXPROCS or the usable CPUs change.
func (p *Partition) Generation() uint64 { return p.generation.Get() }

// Processors returns how many goroutines can run at once: the least of
// GOMAXPROCS, the CPU affinity and the cgroup CPU quota, rounded up.
func (p *Partition) Processors() int { return max(min(p.procs.Get(), p.cpus.Get()), 1) }

// Oversubscribed reports whether GOMAXPROCS exceeds the usable CPUs, so that
// the operating system may deschedule a goroutine that Go believes to run.
func (p *Partition) Oversubscribed() bool { return p.procs.Get() > p.cpus.Get() }

// ProcessorOf returns the processor that a party belongs to, when parties are
// numbered from 0 and dealt out in turn. Go binds no goroutine to a processor:
// this is a way to form groups. It panics if party is negative.
func (p *Partition) ProcessorOf(party int) int {
	if party < 0 {
		panic("preempt: negative party number")
	}
	return party % p.Processors()
}

// PartiesOn returns how many of so many parties ProcessorOf puts on processor.
func (p *Partition) PartiesOn(processor, parties int) int {
	n := p.Processors()
	if processor < 0 || processor >= min(n, parties) {
		return 0
	}
	return (parties-processor-1)/n + 1
}

// How long a reading stands. Reading the CPUs opens files.
const (
	procsPeriod = time.Millisecond
	cpusPeriod  = time.Second
)

var latest prim.Global[struct {
	partition           prim.Pointer[Partition]
	procsRead, cpusRead prim.Int64
}]

// Current returns the partition in a few tens of nanoseconds. There is no
// background work: a call renews readings that are out of date, which is after
// a millisecond for GOMAXPROCS and a second for affinity and quota.
func Current() *Partition {
	l := latest.Get()
	p := l.partition.Load()
	if p == nil {
		return Refresh()
	}
	if now := prim.Now(); due(&l.procsRead, now, procsPeriod) {
		return renew(due(&l.cpusRead, now, cpusPeriod))
	}
	return p
}

// Refresh reads the partition anew and returns it. Call it after changing
// GOMAXPROCS, affinity or quota if the locks should follow at once.
func Refresh() *Partition {
	latest.Get().cpusRead.Store(prim.Now())
	return renew(true)
}

// due elects one caller to renew a reading that is a period old. A clock that
// went far back, as a fake one can, counts as old too.
func due(read *prim.Int64, now int64, period time.Duration) bool {
	last := read.Load()
	age := time.Duration(now - last)
	return (age >= period || age <= -period) && read.CompareAndSwap(last, now)
}

// renew publishes a new snapshot if anything changed. It reads the facts after
// the snapshot that it replaces, so a slow caller cannot bring old ones back.
func renew(readCPUs bool) *Partition {
	current := &latest.Get().partition
	for {
		old := current.Load()
		var generation uint64
		var oldProcs, oldCPUs int
		if old != nil {
			generation, oldProcs, oldCPUs = old.Generation(), old.procs.Get(), old.cpus.Get()
		}
		procs, cpus := prim.MaxProcs(), oldCPUs
		if readCPUs {
			cpus = prim.CPUs()
		}
		if procs == oldProcs && cpus == oldCPUs {
			return old
		}
		p := new(Partition)
		p.generation.Set(generation + 1)
		p.procs.Set(procs)
		p.cpus.Set(cpus)
		if current.CompareAndSwap(old, p) {
			return p
		}
	}
}
