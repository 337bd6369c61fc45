package inbox

import (
	"errors"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// News is what check's probes have sent.
type News struct {
	Findings []Finding
	Nestings []Nesting // under -strict
}

// A Finding comes from one process, within which its locks and goroutines are numbered.
type Finding struct {
	finding.Finding
	Process string
}

// A Nesting is the calls by which a goroutine held locks, the outermost first, and then the call
// by which it asked for another.
type Nesting []Use

// A Use is one call of a Nesting.
type Use struct {
	*Place
	How       finding.How
	Goroutine uint64
}

// A Place is a call that asks for a lock.
type Place struct {
	Stack finding.Stack
	// Unowned says that another goroutine has released what it took, or none ever did. Later
	// News may set it.
	Unowned bool
}

type placeKey struct {
	process string
	number  uint64
}

// News returns what has come since the last call.
func (b *Inbox) News() (news News, err error) {
	err = b.readAll(b.read, func(o object) error {
		in := &layout.Reader{Rest: string(o.content)}
		switch o.kind {
		case layout.FindingObject:
			if f := in.Finding(); !in.Bad {
				news.Findings = append(news.Findings, Finding{f, o.process})
			}
		case layout.PlaceObject:
			b.place(o, in).Stack = in.Stack()
		case layout.UnownedObject:
			b.place(o, in).Unowned = true
		case layout.NestingObject:
			var n Nesting
			for in.More() {
				n = append(n, Use{b.place(o, in), finding.How(in.Number()), in.Number()})
			}
			if len(n) > 0 && !in.Bad {
				news.Nestings = append(news.Nestings, n)
			}
		}
		if in.Bad {
			return errors.New("a finding cannot be read")
		}
		return nil
	})
	return news, err
}

// place reads the number of one.
func (b *Inbox) place(o object, in *layout.Reader) *Place {
	key := placeKey{o.process, in.Number()}
	if b.places[key] == nil {
		b.places[key] = new(Place)
	}
	return b.places[key]
}
