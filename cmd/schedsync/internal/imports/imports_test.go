package imports

import (
	"bytes"
	"go/format"
	"math/rand/v2"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// source returns a file with the given imports, in which LIB is the library.
func source(imports string) string {
	return "package p\n\n" + strings.ReplaceAll(imports, "LIB", `"`+Library+`"`) + "\n\nvar x = \"sync\"\n"
}

func group(lines ...string) string {
	return strings.ReplaceAll("import (\n\t"+strings.Join(lines, "\n\t")+"\n)", "\t\n", "\n")
}

var cases = map[string]struct{ before, after string }{
	"single":         {`import "sync"`, `import sync LIB`},
	"aliased":        {`import s "sync"`, `import s LIB /* was s "sync" */`},
	"aliased sync":   {`import sync "sync"`, `import sync LIB /* was sync "sync" */`},
	"dot":            {`import . "sync" // why`, `import . LIB /* was . "sync" */ // why`},
	"raw":            {"import `sync`", "import sync LIB /* was `sync`, unsorted */"},
	"no space":       {`import"sync"`, `import sync LIB /* was "sync", no space */`},
	"one line":       {`import ("os"; "sync"); var y int`, `import ("os"; sync LIB); var y int`},
	"sorted":         {group(`"fmt"`, `"os"`, `"sync"`, `"sync/atomic"`), group(`"fmt"`, `sync LIB`, `"os"`, `"sync/atomic"`)},
	"comment moves":  {group(`"os"`, `"sync" // locks`), group(`sync LIB // locks`, `"os"`)},
	"own doc":        {group(`"os"`, `// locks`, `"sync"`), group(`"os"`, `// locks`, `sync LIB`)},
	"other's doc":    {group(`// files`, `"os"`, `"sync"`), group(`// files`, `"os"`, ``, `sync LIB /* was "sync", no gap */`)},
	"untidy":         {group(`"time"`, `"sync"`), group(`"time"`, `sync LIB`)},
	"becomes tidy":   {group(`"sync"`, `"os"`), group(`sync LIB /* was "sync", unsorted */`, `"os"`)},
	"cgo":            {"// int x;\nimport \"C\"\nimport \"sync\"", "// int x;\nimport \"C\"\nimport sync LIB"},
	"beside library": {group(`LIB`, `"sync"`), group(`LIB`, `sync LIB`)},
	"beside kept":    {group(`"sync"`, `std "sync" // schedsync:keep`), group(`sync LIB`, `std "sync" // schedsync:keep`)},

	"atomic":  {before: `import "sync/atomic"`},
	"blank":   {before: `import _ "sync"`},
	"kept":    {before: `import "sync" //schedsync:keep`},
	"library": {before: `import ss LIB`},
	"mixed":   {before: group(`sync LIB`, `std "sync"`)},
	"none":    {before: `// import "sync"`},
}

func TestMigrate(t *testing.T) {
	spellings := []func(string) string{
		func(s string) string { return s },
		func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		func(s string) string { return "//line x.y:9\n" + s + "func  untidy( ) {}\r\n" },
	}
	for name, c := range cases {
		if c.after == "" {
			c.after = c.before
		}
		for _, spell := range spellings {
			before, want := spell(source(c.before)), spell(source(c.after))
			if got := roundTrip(t, []byte(before)); string(got) != want {
				t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
			}
		}
	}
}

func isFormatted(src []byte) bool {
	formatted, err := format.Source(src)
	return err == nil && bytes.Equal(formatted, src)
}

// roundTrip checks what holds for every file, and returns it migrated.
func roundTrip(t *testing.T, src []byte) []byte {
	t.Helper()
	out, err := Migrate(src)
	if err != nil {
		t.Fatalf("%v:\n%s", err, src)
	}
	again, _ := Migrate(out)
	back, _ := Undo(out)
	swapped := Swap(src)
	_, err = Inspect("", swapped)
	for fault, found := range map[string]bool{
		"a second Migrate changes it": !bytes.Equal(again, out),
		"Undo does not restore it":    !bytes.Equal(back, src),
		"gofmt would change it":       isFormatted(src) && !isFormatted(out),
		"Swap disagrees":              bytes.Equal(swapped, src) != bytes.Equal(out, src),
		"Swap moves lines":            bytes.Count(swapped, lf) != bytes.Count(src, lf),
		"Swap breaks the syntax":      err != nil,
	} {
		if found {
			t.Fatalf("%s:\n%s\nbecomes\n%s", fault, src, out)
		}
	}
	return out
}

func TestRandomImports(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	for range 400 {
		specs := []string{pick(``, ``, `s `, `. `, `sync `) + `"sync"`, `"fmt"`, `"os"`, `a "sync/atomic"`, `"time"`, `z "sync"`}
		specs = specs[:1+r.IntN(len(specs))]
		r.Shuffle(len(specs), func(i, j int) { specs[i], specs[j] = specs[j], specs[i] })
		for i, spec := range specs {
			specs[i] = pick("", "", "", "", "\n", "// doc\n") + spec + pick("", "", "", " // why", " /* why */")
		}
		src := []byte(source(group(specs...)))
		roundTrip(t, src)
		roundTrip(t, gofmt(src))
	}
}

func TestUndoAfterEditing(t *testing.T) {
	for edited, want := range map[string]string{
		group(`"os"`, ``, `sync LIB`):                           group(`"os"`, ``, `"sync"`),
		group(`sync LIB`, `"io"`, `"time"`):                     group(`"io"`, `"sync"`, `"time"`),
		`import renamed LIB   /* was s "sync" */`:               `import renamed "sync"`,
		group(`"fmt"`, `sync LIB /* was "sync", no gap */`, ``): group(`"fmt"`, `"sync"`, ``),
	} {
		if got, err := Undo([]byte(source(edited))); err != nil || string(got) != source(want) {
			t.Errorf("%s\nbecomes\n%s%v", edited, got, err)
		}
	}
}
