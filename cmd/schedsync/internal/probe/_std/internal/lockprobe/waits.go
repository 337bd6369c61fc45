package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
	"unsafe"
)

// Blocks notes that the caller is about to wait for a lock of sync. It finds the site
// now, when that delays nobody else.
func Blocks(lock unsafe.Pointer) {
	if w := &current().Waits[layout.OfSync]; w.Lock == 0 {
		beginWait(w, address(lock), siteHere(syncDepth))
	}
}

// libraryWaits notes that the caller's request, if it has made one, has to wait.
func libraryWaits() {
	if g := current(); g.Request != 0 && g.Waits[layout.OfLibrary].Lock == 0 {
		beginWait(&g.Waits[layout.OfLibrary], g.Request, siteHere(libraryDepth))
	}
}

func beginWait(w *layout.Wait, lock uint64, site *layout.Site) {
	w.Site, w.Since = site.ID, now()
	w.Lock = lock
	join(lock, site.ID, w.Since)
}

// endWait returns the site of the wait, and its length.
func endWait(w *layout.Wait, acquired bool) (site *layout.Site, length uint64) {
	until := now()
	leave(w.Lock, until, acquired)
	site, length, w.Lock = siteWithID(w.Site), between(w.Since, until), 0
	count(site, layout.Waits, length, 1)
	atomic.Xadd64(&site.Waited, int64(length))
	raise(&site.LongestWait, length)
	if acquired {
		atomic.Xadd64(&site.Acquisitions, 1)
		atomic.Xadd64(&site.Contended, 1)
	}
	return site, length
}
