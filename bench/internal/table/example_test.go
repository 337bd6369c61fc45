package table_test

import (
	"fmt"

	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func ExampleVerdicts() {
	fmt.Print(table.Verdicts([]harness.Verdict{
		{About: "alone", Goal: "≥ 1×", Measured: "1.2×", Met: true},
		{About: "in a crowd", Goal: "≥ 2×", Measured: "1.5×"},
	}, table.Markdown))
	// Output:
	// | case       | target | measured | verdict |
	// | ---------- | ------ | -------- | ------- |
	// | alone      | ≥ 1×   | 1.2×     | met     |
	// | in a crowd | ≥ 2×   | 1.5×     | missed  |
}
