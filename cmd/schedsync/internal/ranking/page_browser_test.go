//go:build browser

package ranking

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/live"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

const (
	wide, narrow = 1200, 360
	fits         = `document.documentElement.scrollWidth <= innerWidth && box(one('#locks .verdict')).right <= innerWidth`
)

func TestTheFileInABrowser(t *testing.T) {
	file := filepath.Join(t.TempDir(), "page.html")
	must(t, os.WriteFile(file, page(t, rank([]*inbox.Site{hostile(markup)}, named(markup)), Page{Title: markup}), 0o600))
	b := newTab(t)
	for _, width := range []int{wide, narrow} {
		b.open("file://"+file, width)
		b.expect(fmt.Sprintf(`[document.title, ...all('code, .flame span').map(e => 'Locks of ' + e.textContent)].filter(s => s != %q)`, "Locks of "+markup), "[]")
		b.expect(`all('code').length`, "9")
		b.expect(`all('script, img, link').length + performance.getEntriesByType('resource').length`, "0")
		// The wait of a millisecond lies to the right of the hold of 20 ns.
		b.expect(`const x = e => box(e).x - box(e.ownerSVGElement).x; x(all('.wait rect').at(-1)) > x(one('.hold rect'))`, "true")
		b.expect(`box(one('.hold rect')).height > 50 && box(one('.flame span')).width > 300`, "true")
		b.expect(fits, "true")
	}
}

// busyLocks returns eight locks. The lowest has the most waiting, or else the highest.
func busyLocks(lowestFirst bool) *Ranking {
	var sites []*inbox.Site
	var calls []locknames.Call
	for i := range 8 {
		waited := time.Duration(i+1) * time.Second
		if lowestFirst {
			waited = time.Minute - waited
		}
		s := site(mutex, waited, 20)
		s.Acquisitions, s.Ongoing = 1e6+uint64(i%4*10+i), []inbox.Ongoing{{Age: time.Second}}
		sites, calls = append(sites, s), append(calls, named("mu"+strconv.Itoa(i)))
	}
	return rank(sites, calls...)
}

func TestTheLivePageInABrowser(t *testing.T) {
	server, err := live.Listen(":0")
	must(t, err)
	defer server.Close()
	var lowestFirst atomic.Bool
	server.Serve(Script, func(version int) ([]byte, error) {
		return page(t, busyLocks(lowestFirst.Load()), Page{Title: markup, Version: version}), nil
	})
	const first = `one('section code').textContent`
	b := newTab(t)

	b.call("Emulation.setScriptExecutionDisabled", `{"value": true}`)
	b.open(server.URL(), narrow)
	b.expect(`[names(), all('#now tbody tr').length, all('section svg').length, all('input').length]`, `["mu7 mu6 mu5 mu4 mu3 mu2 mu1 mu0",8,16,0]`)
	b.call("Emulation.setScriptExecutionDisabled", `{"value": false}`)
	b.open(server.URL(), narrow)
	b.expect(fits, "true")

	b.open(server.URL(), wide)
	b.click(`all('#locks th button')[2]`)
	b.expect(`names()`, `"mu7 mu3 mu6 mu2 mu5 mu1 mu4 mu0"`)
	b.expect(`window.place = all('section')[2]; scrollBy(0, box(place).top + 100); window.was = Math.round(box(place).top)`, "-100")
	lowestFirst.Store(true)
	b.expect(`until(() => `+first+` == 'mu0')`, "true")
	b.expect(`[names(), place == all('section')[5], Math.abs(box(place).top - was) < 2, document.activeElement.textContent]`,
		`["mu7 mu3 mu6 mu2 mu5 mu1 mu4 mu0",true,true,"acquisitions"]`)

	b.click(`one('input')`)
	b.call("Input.insertText", `{"text": "MU3"}`)
	lowestFirst.Store(false)
	b.expect(`until(() => `+first+` == 'mu7')`, "true")
	b.expect(`[names(), all('[data-lock]').filter(e => box(e).height).length, document.activeElement.value]`, `["mu3",3,"MU3"]`)
	b.expect(`performance.getEntriesByType('resource').every(e => e.name.startsWith(location.origin))`, "true")

	server.End(page(t, busyLocks(true), Page{Version: 1, Ending: "It has ended."}))
	b.expect(`until(() => one('#status').textContent == 'It has ended.')`, "true")
	b.expect(first, `"mu0"`)
}

func TestALivePageInABrowserNoticesThatItsServerIsGone(t *testing.T) {
	server, err := live.Listen(":0")
	must(t, err)
	server.Serve(Script, func(version int) ([]byte, error) { return page(t, new(Ranking), Page{Version: version}), nil })
	b := newTab(t)
	b.open(server.URL(), wide)
	b.expect(`one('main').textContent.trim()`, `"No lock has been taken yet."`)
	server.Close()
	b.expect(`until(() => one('#status').textContent.startsWith('The program has ended'))`, "true")
}
