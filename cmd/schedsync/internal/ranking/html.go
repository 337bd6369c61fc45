package ranking

import (
	_ "embed"
	"fmt"
	"hash/fnv"
	"html/template"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/internal/finding"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
	// Script is what a live page loads as live.js.
	//
	//go:embed live.js
	Script string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"brief": brief, "text": clip,
		"columns": func() []string { return columns },
		"style":   func() template.CSS { return template.CSS(pageStyle) },
	}).Parse(pageText))
})

// A Page says how a ranking is shown.
type Page struct {
	Title string
	// Version is 0 for a file, which has no script. A live page asks for the next higher one.
	Version int
	// Ending says how the program has ended. It is empty while that runs.
	Ending string
}

// What the template is given. It escapes every string.
type (
	pageView struct {
		Page
		Running                      bool
		Locks                        int
		Note                         string
		Lost                         uint64
		Events, Rows, Sections       template.HTML
		MoreEvents, NoRow, NoSection int // how many are left out
	}
	eventView struct {
		Lock           rowView
		Verb, Age, Who string
		Gone           bool // its process has ended, while the command goes on
		place
	}
	rowView struct {
		ID, Name string
		Linked   bool
		Verdict  verdict
		Class    string
		Cells    []cell
	}
	sectionView struct {
		rowView
		Package, Why           string
		Charts                 []chartView
		Graphs                 []graphView
		Keys                   []inbox.Key
		Benchmarks             []benchmarkView
		MoreKeys, NoBenchmarks int
	}
	graphView struct {
		Title, Class string
		Shares       []share
		More         int
		Boxes        []flameView
	}
	benchmarkView struct {
		Name, Why, Class string
		Verdict          verdict
	}
)

// The limits of a page, which so stays under 5 MB.
const (
	maxEvents, eventBytes     = 100, 250 << 10
	maxRows, rowBytes         = 1000, 1 << 20
	maxSections, sectionBytes = 100, 3 << 20
	maxListed, maxText        = 40, 400
)

// WriteHTML writes a page that loads nothing, but for the script of a live one.
func (r *Ranking) WriteHTML(w io.Writer, page Page) (err error) {
	view := pageView{Page: page, Running: page.Version > 0 && page.Ending == "", Locks: len(r.rows), Lost: r.Lost}
	if r.unsure {
		view.Note = unsureNote
	}
	var sections, rows, shown int
	view.Sections, sections, err = fill("section", min(len(r.rows), maxSections), sectionBytes, func(i int) sectionView { return r.section(r.rows[i]) })
	if err != nil {
		return err
	}
	linked := map[*row]bool{}
	for _, row := range r.rows[:sections] {
		linked[row] = true
	}
	view.Rows, rows, err = fill("row", min(len(r.rows), maxRows), rowBytes, func(i int) rowView { return r.rows[i].view(i < sections) })
	if err != nil {
		return err
	}
	events, more := r.underWay(maxEvents)
	view.Events, shown, err = fill("event", len(events), eventBytes, func(i int) eventView {
		e := events[i]
		return eventView{e.row.view(linked[e.row]), e.verb(), e.age(), e.who(), view.Running && r.Read.Sub(e.entry.Process.LastSeen) > silence, e.place}
	})
	if err != nil {
		return err
	}
	view.MoreEvents, view.NoRow, view.NoSection = more+len(events)-shown, len(r.rows)-rows, len(r.rows)-sections
	return templates().Execute(w, view)
}

// A process that has given no sign of life for this long has ended, or is stopped.
const silence = 2 * time.Second

// fill runs a template for up to n items, and returns as many as fit into size bytes.
func fill[T sectionView | rowView | eventView](name string, n, size int, item func(int) T) (html template.HTML, count int, err error) {
	var b strings.Builder
	for ; count < n; count++ {
		if err := templates().ExecuteTemplate(&b, name, item(count)); err != nil || b.Len() > size {
			return html, count, err
		}
		html = template.HTML(b.String())
	}
	return html, count, nil
}

var classes = map[verdict]string{swap: "swap", shorten: "shorten", leave: "leave", outOfReach: "reach"}

func (r *row) view(linked bool) rowView {
	id := fnv.New64a() // it stays the same when the order changes
	_, _ = io.WriteString(id, r.lock.Package+" "+r.lock.Name)
	return rowView{fmt.Sprintf("%x", id.Sum64()), r.lock.Name, linked, r.advice.verdict, classes[r.advice.verdict], r.cells()}
}

func (r *Ranking) section(row *row) sectionView {
	s := sectionView{
		rowView: row.view(true), Package: row.lock.Package, Why: row.advice.reason(),
		Charts: []chartView{row.waits.chart("Waits", "wait"), row.holds.chart("Holds", "hold")},
		Keys:   row.keys[:min(len(row.keys), 10)],
	}
	graph := func(title, class string, of func(times) time.Duration) graphView {
		shares := row.longest(len(row.calls), of)
		n := min(len(shares), 5)
		return graphView{title, class, shares[:n], len(shares) - n, flameOf(row.entries(), of, r.short)}
	}
	if row.waits.total > 0 {
		s.Graphs = []graphView{graph("Who waited", "wait", waiting), graph("Whose holds made them wait", "hold", causing)}
	} else {
		s.Graphs = []graphView{graph("Who held it", "hold", holding)}
	}
	benchmarks := row.benchmarks()
	for _, p := range benchmarks[:min(len(benchmarks), maxListed)] {
		s.Benchmarks = append(s.Benchmarks, benchmarkView{p.benchmark, p.advice.why, classes[p.advice.verdict], p.advice.verdict})
	}
	s.MoreKeys, s.NoBenchmarks = len(row.keys)-len(s.Keys), len(benchmarks)-len(s.Benchmarks)
	return s
}

// clip leaves out the middle of a text that is too long, and spells out control characters.
func clip(text string) string {
	if len(text) > maxText {
		text = strings.ToValidUTF8(text[:maxText/2]+"…"+text[len(text)-maxText/2:], "")
	}
	return finding.Printable(text)
}
