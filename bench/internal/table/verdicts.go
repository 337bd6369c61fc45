package table

import "github.com/schedsync-go/schedsync/internal/harness"

// Verdicts returns the table of some verdicts after a blank line, or nothing if there are none.
func Verdicts(verdicts []harness.Verdict, st Style) string {
	if len(verdicts) == 0 {
		return ""
	}
	t := Table{Header: []string{"case", "target", "measured", "verdict"}, Labels: 4}
	for _, v := range verdicts {
		word := "missed"
		if v.Met {
			word = "met"
		}
		t.Add(v.About, v.Goal, v.Measured, word)
	}
	return "\n" + t.Render(st)
}
