package detect

// A Kind is a sort of report.
type Kind uint8

// The kinds, and the sites that a finding of each has.
const (
	Cycle    Kind = iota + 1 // held and wanted, for each edge
	Reread                   // the first and the second
	LongWait                 // the waiter, and each holder
	Stall                    // the writer, and each RCU reader that it has waited for
)

type finding struct {
	kind  Kind
	sites []site
}

// A site says who asked for which lock, how, and where.
type site struct {
	goroutine, lock uint64
	shared          bool
	stack           stack
}

// A stack is the innermost calls of a goroutine, padded with zeros.
type stack [24]uintptr

//go:norace
func (s *stack) same(other *stack) bool {
	for i := range s {
		if s[i] != other[i] {
			return false
		}
	}
	return true
}

func (s *stack) calls() []uintptr {
	n := 0
	for n < len(s) && s[n] != 0 {
		n++
	}
	return s[:n]
}

// places digests the code that is involved, whichever locks it ran on.
func (f finding) places() (digest uint64) {
	for i := range f.sites {
		var h uint64
		for _, pc := range f.sites[i].stack {
			h = (h ^ uint64(pc)) * 0x9e3779b97f4a7c15
			h ^= h >> 32
		}
		digest += h
	}
	return digest + uint64(f.kind)
}

// Headline says what is wrong.
func (k Kind) Headline() string {
	return [...]string{
		Cycle:    "locks are taken in a cyclic order",
		Reread:   "a lock is read-locked twice, which hangs if a writer comes between",
		LongWait: "a wait for a lock is past the limit",
		Stall:    "an RCU grace period is past the limit",
	}[k]
}

// Verb says what the goroutine of a finding's i'th site did to its lock.
func (k Kind) Verb(i int) string {
	switch {
	case k == LongWait && i == 0:
		return "waits for"
	case k == LongWait:
		return "took, and holds,"
	case k == Stall && i == 0:
		return "waits for the readers of"
	case k == Stall:
		return "began, and has not ended, a read section of"
	case i%2 == 0:
		return "took"
	}
	return "then asked for"
}
