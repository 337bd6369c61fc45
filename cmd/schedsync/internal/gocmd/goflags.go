package gocmd

import (
	"maps"
	"slices"
	"strings"
)

// inheritedFlags are those of GOFLAGS that decide what is built, and how. The
// others, such as -json and -n, change what a go command prints or does, and are
// only for the command that the user gave.
var inheritedFlags = strings.Fields(`asan asmflags buildmode buildvcs compiler gccgoflags gcflags
	installsuffix ldflags linkshared mod modcacherw modfile msan overlay p pgo pkgdir race tags
	toolexec trimpath`)

// splitGOFLAGS returns the words of GOFLAGS, with their quotes.
func splitGOFLAGS(goflags string) []string {
	var words []string
	for rest := strings.TrimSpace(goflags); rest != ""; {
		word := strings.Fields(rest)[0]
		if quote := rest[:1]; quote == `"` || quote == `'` {
			if end := strings.Index(rest[1:], quote); end >= 0 {
				word = rest[:end+2]
			}
		}
		words, rest = append(words, word), strings.TrimSpace(rest[len(word):])
	}
	return words
}

// splitWord is splitFlag for a word of GOFLAGS.
func splitWord(word string) (name, value string) {
	if quote := word[:1]; quote == `"` || quote == `'` {
		word = strings.TrimSuffix(word[1:], quote)
	}
	name, value, _ = splitFlag(word)
	return name, value
}

// inherit returns the value of GOFLAGS for the go commands that this program
// runs for itself. It is never empty, as go would then read its env file.
func inherit(goflags string) string {
	words := slices.DeleteFunc(splitGOFLAGS(goflags), func(word string) bool {
		name, _ := splitWord(word)
		return !slices.Contains(inheritedFlags, name)
	})
	return " " + strings.Join(words, " ")
}

// Settings returns the values of the flags in GOFLAGS, overridden by those that Setting takes from c.
func (c *Command) Settings(goflags string) map[string]string {
	values := map[string]string{}
	for _, word := range splitGOFLAGS(goflags) {
		name, value := splitWord(word)
		values[name] = value
	}
	maps.Copy(values, c.own)
	return values
}

// Setting returns the value that GOFLAGS or c gives to -mod, -modfile or -overlay,
// or that GOFLAGS gives to any other flag.
func (c Command) Setting(name, goflags string) string { return c.Settings(goflags)[name] }

// Inherited returns the setting of GOFLAGS for a go command that is not the user's.
func Inherited(goflags string) string { return "GOFLAGS=" + inherit(goflags) }

// Quote returns a word as the go command reads it in GOFLAGS or -exec. Those have no escapes, so it
// fails for one that has both kinds of quote.
func Quote(word string) (quoted string, ok bool) {
	for _, quote := range []string{"'", `"`} {
		if !strings.Contains(word, quote) {
			return quote + word + quote, true
		}
	}
	return "", false
}
