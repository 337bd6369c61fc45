package lockprobe

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// A stack starts with the probe's and the lock's own calls, and the library has more of those than sync.
// Recursion can make stacks without end, so once there are manySites, new ones are cut short.
const (
	maxDepth                = 48
	syncDepth, libraryDepth = 9, 18
	manySites               = 1 << 15
)

// These hash tables of lists only grow. Two goroutines may add the same; the command merges them.
var (
	sites, addresses [1 << 15]atomic.Uint64
	siteCount        atomic.Uint32
)

func siteWithID(id uint64) *layout.Site { return (*layout.Site)(object(id)) }

func hashOf(pcs []uintptr) uint64 {
	h := uint64(runtime.LockProbeProfile.Benchmark.Load())
	for _, pc := range pcs {
		h = (h ^ h>>29 + uint64(pc)) * 0x9e3779b97f4a7c15
	}
	return h
}

// siteHere returns the site of the caller's stack.
func siteHere(shortDepth int) *layout.Site {
	var pcs [maxDepth]uintptr
	n, expanded := runtime.LockProbeCallers(pcs[:])
	cut := n == maxDepth
	site := findSite(pcs[:n])
	if site == nil && n > shortDepth && siteCount.Load() >= manySites {
		n, cut = shortDepth, true
		site = findSite(pcs[:n])
	}
	if site == nil {
		site = addSite(pcs[:n], cut, expanded)
	}
	return site
}

// findSite trusts a hash of 64 bits.
func findSite(pcs []uintptr) *layout.Site {
	hash := hashOf(pcs)
	site := siteWithID(sites[hash>>49].Load())
	for site != nil && site.Hash != hash {
		site = siteWithID(site.Next)
	}
	return site
}

func addSite(pcs []uintptr, cut, expanded bool) *layout.Site {
	for _, pc := range pcs {
		describe(pc)
	}
	const size = unsafe.Sizeof(layout.Site{})
	memory := sink.Store(layout.SiteObject, size+8*uintptr(len(pcs)), nil)
	for i, pc := range pcs {
		*(*uint64)(unsafe.Add(memory, size+8*uintptr(i))) = uint64(pc)
	}
	site := (*layout.Site)(memory)
	site.Hash, site.Depth, site.Cut, site.Expanded = hashOf(pcs), uint64(len(pcs)), bit(cut), bit(expanded)
	if site.Benchmark = uint64(runtime.LockProbeProfile.Benchmark.Load()); site.Benchmark != 0 {
		(*layout.Benchmark)(object(site.Benchmark)).Used = 1
	}
	atomic.Store64(&site.ID, address(memory))
	siteCount.Add(1)
	push(&sites[site.Hash>>49], site.ID, &site.Next)
	return site
}

func bit(on bool) uint64 {
	if on {
		return 1
	}
	return 0
}

// describe tells the command, once, which calls a return address stands for.
func describe(pc uintptr) {
	head := &addresses[spread(uint64(pc))%uint64(len(addresses))]
	for a := (*layout.Address)(object(head.Load())); a != nil; a = (*layout.Address)(object(a.Next)) {
		if a.PC == uint64(pc) {
			return
		}
	}
	var text layout.Text
	text.Stack(finding.StackOf([]uintptr{pc, 0}))
	a := (*layout.Address)(sink.Store(layout.AddressObject, unsafe.Sizeof(layout.Address{}), text))
	atomic.Store64(&a.PC, uint64(pc))
	push(head, address(unsafe.Pointer(a)), &a.Next)
}

// count adds n to the bucket of a duration, in one of a site's histograms.
func count(site *layout.Site, histogram int, ns, n uint64) {
	bucket := layout.Bucket(ns)
	bins := (*layout.Bins)(storeOnce(&site.Bins[histogram][bucket/layout.BinsLength], layout.BinsObject, unsafe.Sizeof(layout.Bins{})))
	if atomic.Load64(&bins.Site) == 0 {
		bins.Histogram, bins.First = uint64(histogram), uint64(bucket-bucket%layout.BinsLength)
		atomic.Store64(&bins.Site, site.ID)
	}
	atomic.Xadd64(&bins.Counts[bucket%layout.BinsLength], int64(n))
}

func raise(longest *uint64, ns uint64) {
	for old := atomic.Load64(longest); ns > old && !atomic.Cas64(longest, old, ns); {
		old = atomic.Load64(longest)
	}
}
