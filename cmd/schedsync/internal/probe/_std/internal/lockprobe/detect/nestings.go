package detect

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
)

// Only the command knows the type of a lock. So under -strict it is sent each combination of calls
// that has held locks and asked for another, and each call that writes a lock that has readers.

// sendEvery lets the command read the source while the program still runs.
const sendEvery = 100 * millisecond

// A use is one call of a nesting that has yet to be sent.
type use struct {
	witness
	how  finding.How
	last bool // of its nesting
	next *use
}

var (
	nestings digests
	unsent   *use
)

// The values of place.sent.
const (
	sentStack = iota + 1
	sentUnowned
)

// asked follows a request that implies an order. The guard is held.
func asked(h *hold) {
	if !Strict {
		return
	}
	near := h.stack.place(nearCalls)
	ownTakes().add(take{entryOf(h.record).address, h.serial, witness{h.goroutine, near, h.shared()}})
	if h.ofGoroutine.next == nil && h.how&finding.Writer == 0 {
		return
	}
	var room [depth]*hold
	held, digest := h.earlier(&room), near.number
	for _, other := range held {
		digest = mix(digest+other.stack.hash(nearCalls), uintptr(other.how))
	}
	if len(held) == 0 && h.how&finding.Writer == 0 || !nestings.add(mix(digest, uintptr(h.how))) {
		return
	}
	unsent = allocate(use{witness{h.goroutine, near, false}, h.how, true, unsent})
	for i := len(held) - 1; i >= 0; i-- {
		unsent = allocate(use{witness{h.goroutine, held[i].stack.place(nearCalls), false}, held[i].how, false, unsent})
	}
}

// sendNestings is for the holder of surveying. It does what allocates, so that locking does not.
func sendNestings() {
	if !Strict {
		return
	}
	guard.Lock()
	first := unsent
	unsent = nil
	for u := first; u != nil; u = u.next {
		freed()
	}
	guard.Unlock()
	var text layout.Text
	for u := first; u != nil; u = u.next {
		u.place.send()
		text.Number(u.place.number)
		text.Number(uint64(u.how))
		text.Number(u.goroutine)
		if u.last {
			if sink.Send(layout.NestingObject, text) {
				atomic.Xadd64(&sink.Board.Nestings, 1)
			}
			text = text[:0]
		}
	}
	for i := range places {
		guard.Lock()
		p := places[i]
		guard.Unlock()
		for ; p != nil; p = p.next {
			if p.unowned && p.sent == sentStack {
				p.sent, text = sentUnowned, text[:0]
				text.Number(p.number)
				sink.Send(layout.UnownedObject, text)
			}
		}
	}
}

func (p *place) send() {
	if p.sent == 0 {
		p.sent = sentStack
		var text layout.Text
		text.Number(p.number)
		text.Stack(finding.StackOf(p.stack[:]))
		sink.Send(layout.PlaceObject, text)
	}
}
