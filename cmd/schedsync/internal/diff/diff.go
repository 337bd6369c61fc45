// Package diff prints small changes to a file in the unified format.
package diff

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	contextLines = 3
	// maxTable bounds the memory. Beyond it, a hunk may remove lines that it then adds again.
	maxTable = 1 << 20
)

// Unified returns a patch from before to after, or nothing if they are equal.
// It has one hunk, and suits changes that lie close together.
func Unified(name string, before, after []byte) string {
	a, b := slices.Collect(strings.Lines(string(before))), slices.Collect(strings.Lines(string(after)))
	if slices.Equal(a, b) {
		return ""
	}
	head, tail := 0, 0
	for head < min(len(a), len(b)) && a[head] == b[head] {
		head++
	}
	for head+tail < min(len(a), len(b)) && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	head, tail = max(head-contextLines, 0), max(tail-contextLines, 0)
	a, b = a[head:len(a)-tail], b[head:len(b)-tail]

	var out strings.Builder
	fmt.Fprintf(&out, "--- %s\n+++ %s\n", label("a/"+name), label("b/"+name))
	fmt.Fprintf(&out, "@@ -%d,%d +%d,%d @@\n", head+1, len(a), head+1, len(b))
	var common [][]int
	if len(a) <= maxTable/max(len(b), 1) {
		common = commonLengths(a, b)
	}
	for i, j := 0, 0; i < len(a) || j < len(b); {
		var line string
		switch {
		case i < len(a) && j < len(b) && a[i] == b[j]:
			line, i, j = " "+a[i], i+1, j+1
		case j == len(b) || i < len(a) && (common == nil || common[i+1][j] >= common[i][j+1]):
			line, i = "-"+a[i], i+1
		default:
			line, j = "+"+b[j], j+1
		}
		out.WriteString(line)
		if !strings.HasSuffix(line, "\n") {
			out.WriteString("\n\\ No newline at end of file\n")
		}
	}
	return out.String()
}

// label writes a file's name so that patch and git see where it ends.
func label(name string) string {
	switch {
	case strings.ContainsAny(name, `"\`) || strings.ContainsFunc(name, unicode.IsControl):
		return quote(name)
	case strings.Contains(name, " "):
		return name + "\t"
	}
	return name
}

func quote(name string) string {
	quoted := `"`
	for _, r := range name {
		switch {
		case r == '"' || r == '\\':
			quoted += `\` + string(r)
		case r == '\t' || r == '\n':
			quoted += strings.Trim(strconv.QuoteRune(r), "'")
		case unicode.IsControl(r): // in octal, as they know no hexadecimal
			for _, b := range []byte(string(r)) {
				quoted += fmt.Sprintf(`\%03o`, b)
			}
		default:
			quoted += string(r)
		}
	}
	return quoted + `"`
}

// commonLengths returns, at [i][j], the length of the longest common
// subsequence of a[i:] and b[j:].
func commonLengths(a, b []string) [][]int {
	n := make([][]int, len(a)+1)
	for i := range n {
		n[i] = make([]int, len(b)+1)
	}
	for i := range slices.Backward(a) {
		for j := range slices.Backward(b) {
			if a[i] == b[j] {
				n[i][j] = n[i+1][j+1] + 1
			} else {
				n[i][j] = max(n[i+1][j], n[i][j+1])
			}
		}
	}
	return n
}
