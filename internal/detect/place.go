package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A site says who asked for a lock, how, and where.
type site struct {
	goroutine uint64
	how       finding.How
	stack     stack
}

//go:norace
func (s *site) shared() bool { return s.how&finding.Shared != 0 }

// A stack is the innermost calls of a goroutine, padded with zeros.
type stack [24]uintptr

// nearCalls is enough of a stack to tell which lock it asks for.
const nearCalls = 9

// A place is a stack that is kept for good. Their number is bounded by the program's code,
// whatever the number of its locks.
type place struct {
	stack  stack
	depth  int // how many calls tell it from others
	number uint64
	next   *place

	unowned bool  // another goroutine has released a hold from here, or none ever did
	sent    uint8 //nolint:unused // what the probe has told the command of it
}

var (
	places    [1 << 12]*place
	lastPlace uint64
)

//go:norace
func (s *stack) hash(depth int) (h uint64) {
	for i := range depth {
		h = mix(h, s[i])
	}
	return h
}

func mix(h uint64, word uintptr) uint64 {
	h = (h ^ uint64(word)) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}

// place returns the place whose first depth calls are those of s. The guard is held.
//
//go:norace
func (s *stack) place(depth int) *place {
	head := &places[s.hash(depth)%uint64(len(places))]
	for p := *head; p != nil; p = p.next {
		same := p.depth == depth
		for i := 0; same && i < depth; i++ {
			same = p.stack[i] == s[i]
		}
		if same {
			return p
		}
	}
	lastPlace++
	*head = allocate(place{stack: *s, depth: depth, number: lastPlace, next: *head})
	return *head
}

// A witness is a site that outlasts its hold.
type witness struct {
	goroutine uint64
	place     *place
	shared    bool
}

// A sighting is a finding whose stacks are still addresses, which take too long to look up
// under the guard.
type sighting struct {
	kind  finding.Kind
	steps []step
}

type step struct {
	role finding.Role
	lock uint64
	witness
}

//go:norace
func (s step) resolve() finding.Step {
	return finding.Step{Role: s.role, Goroutine: s.goroutine, Lock: s.lock, Shared: s.shared, Stack: finding.StackOf(s.place.stack[:])}
}

//go:norace
func (s sighting) resolve() finding.Finding {
	f := finding.Finding{Kind: s.kind}
	for _, step := range s.steps {
		f.Steps = append(f.Steps, step.resolve())
	}
	return f
}

// digest stands for the code that is involved, whichever locks it ran on.
//
//go:norace
func (s sighting) digest() uint64 {
	digest := uint64(s.kind)
	for _, step := range s.steps {
		digest += step.place.stack.hash(len(stack{}))
	}
	return digest
}
