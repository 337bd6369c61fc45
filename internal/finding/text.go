package finding

// How much the text shows.
const (
	maxFrames = 24
	maxAlike  = 8 // waiters or holders of one lock, at different places
)

var verbs = [Roles]string{
	Took:          "took",
	Asked:         "then asked for",
	Waits:         "waits for",
	GaveUp:        "waited in vain for",
	Holds:         "took, and holds,",
	HoldsPermits:  "took permits, which are not released, of",
	AwaitsReaders: "waits for the readers of",
	Reads:         "began, and has not ended, a read section of",
	Started:       "was started",
	AwaitsGroup:   "then waited for a WaitGroup",
	Member:        "belonged to that group, and took",
}

// Title says in one line what is wrong. The subjects, if any, are what it is about.
func (f Finding) Title(subjects []string) string {
	title := f.Kind.Headline()
	switch {
	case f.ByType:
		title = "types of " + title
	case f.Kind == Cycle && len(subjects) == 0:
		title = Decimal(uint64(len(f.Steps)/2)) + " " + title
	}
	separator := ": "
	for _, s := range subjects {
		title, separator = title+separator+Printable(s), ", "
	}
	return title
}

// Text returns f for people: its title, and each step with its stacks.
func (f Finding) Text(subjects []string) string {
	text := []byte("schedsync: possible deadlock: " + f.Title(subjects) + "\n")
	sentences, nows := f.Sentences()
	alike := 0
	for i, s := range f.Steps {
		alike++
		if i == 0 || !f.Steps[i-1].isLike(s) {
			alike = 0
		}
		if alike >= maxAlike {
			if i+1 == len(f.Steps) || !s.isLike(f.Steps[i+1]) {
				text = append(text, "\nand likewise at "+count(alike+1-maxAlike, "more place")+"\n"...)
			}
			continue
		}
		text = s.Stack.appendTo(append(text, "\n"+sentences[i]...))
		if nows[i] != "" {
			text = s.Now.Stack.appendTo(append(text, "\n"+nows[i]...))
		}
	}
	return string(text)
}

func (s Step) isLike(other Step) bool {
	return s.Role == other.Role && s.Lock == other.Lock && (s.Role.IsWait() || s.Role.IsHold())
}

// Sentences says what each step is. After a goroutine's last hold, nows says what has become
// of it, unless that is unknown or is a step of its own.
func (f Finding) Sentences() (sentences, nows []string) {
	labels := f.labels()
	for _, s := range f.Steps {
		text := "goroutine " + Decimal(s.Goroutine)
		if s.Others > 0 {
			text += " (like " + count(s.Others, "other") + ")"
		}
		switch {
		case s.Role == Unheld:
			text = "no goroutine is known to hold " + labels[s.Lock] + ": it may be a copy of a lock that was held, or a semaphore that is too small"
		case s.Role == Blocked:
			text += " " + s.Now.describe()
		case s.Lock == 0:
			text += " " + verbs[s.Role]
		case s.Shared && s.Role != Reads:
			text += " " + verbs[s.Role] + " " + labels[s.Lock] + " for reading"
		default:
			text += " " + verbs[s.Role] + " " + labels[s.Lock]
		}
		sentences = append(sentences, text)
	}
	return sentences, f.nows()
}

func (f Finding) nows() []string {
	nows, placed := make([]string, len(f.Steps)), map[uint64]bool{}
	for _, s := range f.Steps {
		placed[s.Goroutine] = placed[s.Goroutine] || s.Role == Waits || s.Role == AwaitsReaders
	}
	for i := len(f.Steps) - 1; i >= 0; i-- {
		if s := f.Steps[i]; s.Role.IsHold() && !placed[s.Goroutine] && (s.Now.Ended || s.Now.State != "") {
			nows[i], placed[s.Goroutine] = "goroutine "+Decimal(s.Goroutine)+" "+s.Now.describe(), true
		}
	}
	return nows
}

func (w Whereabouts) describe() string {
	switch {
	case w.Ended:
		return "has ended"
	case w.ForGood:
		return "is stuck for good in state [" + w.State + "]"
	}
	return "is now in state [" + w.State + "]"
}

// labels returns the name of each lock, with a number if it has none or shares it.
func (f Finding) labels() map[uint64]string {
	labels, values := map[uint64]string{}, map[string][]uint64{}
	for _, s := range f.Steps {
		if _, seen := labels[s.Lock]; seen || s.Lock == 0 {
			continue
		}
		switch {
		case s.Name != "":
			labels[s.Lock], values[s.Name] = Printable(s.Name), append(values[s.Name], s.Lock)
		case s.Role == AwaitsReaders || s.Role == Reads:
			labels[s.Lock] = "domain #" + Decimal(s.Lock)
		default:
			labels[s.Lock] = "lock #" + Decimal(s.Lock)
		}
	}
	for _, locks := range values {
		for i := 0; len(locks) > 1 && i < len(locks); i++ {
			labels[locks[i]] += " (#" + Decimal(uint64(i+1)) + ")"
		}
	}
	return labels
}

// appendTo ends a sentence with s.
func (s Stack) appendTo(text []byte) []byte {
	if len(s.Frames) == 0 {
		return append(text, '\n')
	}
	text = append(text, " at\n"...)
	for _, f := range s.Frames[:min(len(s.Frames), maxFrames)] {
		text = append(text, "    "+Printable(f.Function)+"\n        "+Printable(f.File)+":"+Decimal(uint64(f.Line))+"\n"...)
	}
	if s.Cut || len(s.Frames) > maxFrames {
		text = append(text, "    ... (outer calls are cut off)\n"...)
	}
	return text
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Decimal(uint64(n)) + " " + noun
}

// Decimal returns the digits of n.
func Decimal(n uint64) string {
	digit := "0123456789"[n%10:][:1]
	if n < 10 {
		return digit
	}
	return Decimal(n/10) + digit
}

// Printable returns s with escapes for the characters that a terminal would act on.
func Printable(s string) string {
	const hex = "0123456789abcdef"
	var out []byte
	for _, r := range s {
		switch {
		case r < ' ' || 0x7f <= r && r <= 0x9f:
			out = append(out, '\\', 'x', hex[r>>4], hex[r&15])
		case 0x2028 <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069: // they break or reorder a line
			out = append(out, '\\', 'u', '2', '0', hex[r>>4&15], hex[r&15])
		default:
			out = append(out, string(r)...)
		}
	}
	return string(out)
}
