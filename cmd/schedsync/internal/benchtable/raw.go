package benchtable

import (
	"regexp"
	"strings"
)

var configLine = regexp.MustCompile(`(?m)^(goos|goarch|pkg|cpu): [^\r\n]*`)

// Raw returns the results in a test binary's output in the format that benchstat
// reads, without whatever else it printed. The key "locks" gets the given value.
func Raw(output, locks string) string {
	times := Parse(output)
	if len(times) == 0 {
		return ""
	}
	lines := append(configLine.FindAllString(output, -1), "locks: "+locks)
	for _, t := range times {
		lines = append(lines, "Benchmark"+t.Name+"\t"+t.columns)
	}
	return strings.Join(lines, "\n") + "\n\n"
}
