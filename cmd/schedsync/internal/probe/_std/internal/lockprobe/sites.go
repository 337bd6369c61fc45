package lockprobe

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"unsafe"
)

// A stack is the innermost calls of a goroutine, padded with zeros. The first few are
// the probe's and the lock's own, and the library has more of those than sync.
type stack [14]uintptr

const syncDepth = 9

// A program that has more stacks than this gets no new site for a lock of sync unless it
// differs within the first shortDepth calls.
const (
	manySites  = 1 << 13
	shortDepth = 6
)

// A node is an entry of the table of sites, which only grows.
type node struct {
	calls stack
	site  *layout.Site
	next  *node
}

var (
	table [1 << 12]atomic.Pointer[node]
	sites atomic.Uint32
)

func (s *stack) hash() (h uint32) {
	for _, pc := range s {
		h = h*33 + uint32(pc)
	}
	return h * 0x9e3779b1
}

func (s *stack) site() *layout.Site {
	head := &table[s.hash()>>20]
	for n := head.Load(); n != nil; n = n.next {
		if n.calls.same(s) {
			return n.site
		}
	}
	if sites.Load() >= manySites && s[shortDepth] != 0 && s[syncDepth] == 0 {
		for i := shortDepth; i < len(s); i++ {
			s[i] = 0
		}
		return s.site()
	}
	// Two goroutines may both get here. The command merges their sites.
	n := &node{calls: *s}
	var text layout.Text
	text.Stack(finding.StackOf(n.calls[:]))
	n.site = (*layout.Site)(sink.Store(layout.SiteObject, unsafe.Sizeof(layout.Site{}), text))
	n.site.ID = uint64(uintptr(unsafe.Pointer(n.site)))
	sites.Add(1)
	for n.next = head.Load(); !head.CompareAndSwap(n.next, n); {
		n.next = head.Load()
	}
	return n.site
}

func (s *stack) same(other *stack) bool {
	for i := range s {
		if s[i] != other[i] {
			return false
		}
	}
	return true
}

func siteWithID(id uint64) *layout.Site {
	address := uintptr(id)
	return *(**layout.Site)(unsafe.Pointer(&address))
}
