package imports

import (
	"fmt"
	"strings"
	"testing"
)

func TestExposed(t *testing.T) {
	for decls, want := range map[string]string{
		`type T struct{ sync.Mutex }`:                                        "p.T.Mutex",
		`type T[K any] struct{ *sync.RWMutex; A, b, C []sync.Cond }`:         "p.T.RWMutex p.T.A p.T.C",
		`type T struct{ In struct{ Mu sync.Mutex; mu sync.Mutex } }`:         "p.T.In.Mu",
		`type T struct{ *base }; type base struct{ sync.Mutex; *base }`:      "p.T.Mutex",
		`type A = sync.Mutex; type I interface{ Get() *sync.Cond }`:          "p.A p.I.Get",
		`func F(*sync.Mutex) {}; func (*T[K]) M() *sync.Cond { return nil }`: "p.F p.T.M",
		`var A sync.Mutex; var B, C = &sync.Mutex{}, new(sync.RWMutex)`:      "p.A p.B p.C",
		`var D = sync.NewCond(nil)`:                                          "p.D",

		`type T struct{ mu sync.Mutex; sync.WaitGroup; L sync.Locker; M x.Mutex }`: "",
		`type t struct{ sync.Mutex }; func (t) M(*sync.Mutex) {}; var v sync.Cond`: "",
		`func F() { var Mu sync.Mutex }; var V = f(&sync.Mutex{})`:                 "",
	} {
		var names []string
		for _, x := range Exposed([]byte("package p\nimport \"sync\"\n" + decls)) {
			if names = append(names, x.Name); x.Line != 3 {
				t.Errorf("%s: %s is on line %d", decls, x.Name, x.Line)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %q, want %q", decls, got, want)
		}
	}
	if got := Exposed([]byte(`package main; import "sync"; var Mu sync.Mutex`)); got != nil {
		t.Errorf("a command exposes %v", got)
	}
}

func TestATypeThatIsEmbeddedInManyWaysIsVisitedOnce(t *testing.T) {
	src := "package p\nimport \"sync\"\ntype T struct{ a20 }\ntype a0 struct{ sync.Mutex }\n"
	for i := range 20 {
		src += fmt.Sprintf("type a%d struct{ b%d; c%[2]d }; type b%[2]d struct{ a%[2]d }; type c%[2]d struct{ a%[2]d }\n", i+1, i)
	}
	if got := Exposed([]byte(src)); len(got) != 1 {
		t.Errorf("%d names are exposed", len(got))
	}
}
