package detect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// explainScript takes a census of the goroutines that a script describes, and sums up each finding.
//
// A goroutine is its status, its parent after a ^, and then what it has done: "A" holds lock A,
// "a" reads it, and "?A" or "?a" waits. A mark after that says more: it has since sent (>) or set a timer (@),
// its wait can be cancelled (~), or is past the limit (!).
func explainScript(c census, script string) string {
	statuses := map[string]status{"gone": gone, "ending": ending, "active": active, "idle": idle, "blocked": blocked, "leaked": leaked}
	slots := map[byte]*Slot{}
	names := map[uint64]string{}
	for i, text := range strings.Split(script, ";") {
		words := strings.Fields(text)
		state, parent, _ := strings.Cut(words[0], "^")
		a := &actor{id: uint64(i + 1), status: statuses[state], state: state}
		a.lineage[0].parent, _ = strconv.ParseUint(parent, 10, 64)
		a.lineage[0].serial = lastSerial
		if a.status != gone {
			c.actors = append(c.actors, a)
		}
		for _, word := range words[1:] {
			word, waits := strings.CutPrefix(word, "?")
			name := word[0] &^ ' '
			if slots[name] == nil {
				slots[name] = new(Slot)
			}
			at := site{goroutine: a.id, stack: stack{uintptr(word[0]), uintptr(len(words))}}
			if word[0] != name {
				at.how = finding.Shared
			}
			h := slots[name].begin(&at)
			names[h.record.number] = string(name)
			h.passed, h.timed = strings.Contains(word, ">"), strings.Contains(word, "@")
			if strings.Contains(word, "~") {
				h.how |= finding.Cancellable
			}
			if waits {
				h.startWaiting()
			} else {
				h.enter()
			}
		}
	}
	for k := besieged.first; k != nil; k = k.next {
		k.item.review(clock)
		k.item.siege.late = strings.Contains(script, "?"+names[k.item.number]+"!")
	}
	c.trace = func(*actor) []uintptr { return []uintptr{0} }
	c.attachHolds()
	var sums []string
	for _, f := range c.explain() {
		sums = append(sums, sum(f, names))
	}
	for _, s := range slots {
		for r := s.find(); r.waiters.first != nil; {
			r.waiters.first.item.end()
		}
		s.find().clear()
	}
	slices.Sort(sums)
	return strings.Join(sums, "; ")
}

// sum gives each step as its goroutine, how many are alike, and its lock. A cause has a star.
func sum(f finding.Finding, names map[uint64]string) string {
	text := f.Kind.String()
	for _, s := range f.Steps {
		if s.Role == finding.Started {
			continue
		}
		text += fmt.Sprint(" ", s.Goroutine, strings.Repeat("+", s.Others))
		if s.Role.IsWait() {
			text += "?"
		}
		text += names[s.Lock]
		if s.Cause && !s.Role.IsWait() {
			text += "*"
		}
	}
	return text
}

func TestWhatIsStuckAtExit(t *testing.T) {
	for script, want := range map[string]string{
		"gone A; blocked ?A; blocked ?A":              "stuck 2+?A 1A*",
		"blocked A ?A":                                "stuck 1?A 1A*",
		"blocked A ?B; blocked B ?A; active":          "stuck 2?A 1A* 1?B 2B*",
		"gone A; blocked B ?A; blocked ?B":            "stuck 3?B 2B 2?A 1A*",
		"gone A B; blocked ?A; blocked ?B":            "stuck 3?B 1B* 2?A 1A*",
		"gone A; gone B; blocked ?A; blocked ?B":      "stuck 3?A 1A*; stuck 4?B 2B*",
		"gone a; blocked ?A; blocked ?a":              "stuck 2?A 3?A 1A*",
		"leaked A B":                                  "stuck 1A* 1B*",
		"leaked A>; blocked ?A; active":               "stuck 2?A 1A*",
		"active A; leaked C ?A":                       "stuck 2C 2?A 1A*",
		"blocked ?A":                                  "stuck 1?A 0A*",
		"gone A>; blocked ?A; ending":                 "stuck 2?A 1A*",
		"gone A; blocked^1 ?A":                        "stuck 2?A 1A*",
		"idle^2; blocked A ?A":                        "stuck 2?A 2A*",
		"leaked":                                      "",
		"gone A":                                      "",
		"active A; blocked ?A":                        "",
		"idle A; blocked B ?A; blocked ?B":            "",
		"ending A; blocked ?A":                        "",
		"blocked A; blocked ?A":                       "",
		"gone A; blocked ?A~":                         "",
		"gone A; active ?A":                           "",
		"gone a; blocked ?A~; blocked ?a":             "",
		"blocked ?A; active":                          "",
		"gone A; idle^1; blocked ?A":                  "",
		"blocked A> ?A; idle":                         "",
		"gone A; idle; blocked ?A":                    "",
		"gone A@; blocked ?A":                         "",
		"gone A; blocked^1 ?B; blocked ?A; active B":  "",
		"blocked A ?B; blocked B ?A; idle^2; blocked": "",
	} {
		if got := explainScript(census{final: true}, script); got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

func TestWhatIsReportedOnTheWay(t *testing.T) {
	for _, c := range []struct {
		census
		script, want string
	}{
		{census{}, "gone A; blocked ?A", ""},
		{census{}, "leaked A; leaked ?A", ""},
		{census{}, "active ?A!; blocked ?A", ""},
		{census{}, "leaked A", "stuck 1A*"},
		{census{}, "idle A; blocked ?A!", "long-wait 2?A 1A*"},
		{census{}, "gone A; blocked B ?A; blocked ?B!", "long-wait 3?B 2B 2?A 1A*"},
		{census{final: true, asleep: true}, "leaked A; leaked ?A", "long-wait 2?A 1A*"},
		{census{strict: true, final: true}, "blocked A>@ ?A; idle", "stuck 1?A 1A*"},
		{census{strict: true}, "idle; leaked; leaked; blocked; gone A", "stuck-goroutine 2+"},
		{census{strict: true, final: true}, "gone A; gone B; idle^2; active C", "held-at-exit 1A*"},
		{census{strict: true, final: true}, "gone A; leaked; leaked^2 ?A", "stuck 3?A 1A* 2"},
	} {
		if got := explainScript(c.census, c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", c.script, got, c.want)
		}
	}
}

func TestOnlyASuspectCostsACollection(t *testing.T) {
	var s Slot
	s.Took(0)
	defer s.Release()
	for _, c := range []struct {
		actor
		strict, want bool
	}{
		{actor{id: goroutineID(), status: blocked}, false, true},
		{actor{id: goroutineID(), status: idle}, false, false},
		{actor{id: goroutineID(), status: blocked, told: true}, false, false},
		{actor{status: blocked}, false, false},
		{actor{status: blocked}, true, true},
	} {
		all := census{actors: []*actor{&c.actor}, strict: c.strict}
		if all.attachHolds(); all.hasSuspect() != c.want {
			t.Errorf("%+v: want %v", c, c.want)
		}
	}
}

func TestAChannelOrATimerMayPassOnALock(t *testing.T) {
	var sent, timed Slot
	timed.Took(0)
	Passes(true)
	sent.Took(0)
	Passes(false)
	if a, b := sent.find().holds.first.item, timed.find().holds.first.item; !a.passed || a.timed || !b.timed {
		t.Errorf("%+v and %+v", a, b)
	}
	sent.Release()
	timed.Release()
}
