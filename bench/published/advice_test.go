package main

import (
	"fmt"
	"testing"
)

func TestAdviceAndGainsHaveTheSameNames(t *testing.T) {
	names, err := advisedToSwap([]byte(`{"locks": [
		{"benchmarks": [{"name": "BenchmarkGet/8-shards-2", "advice": "swap it"}, {"name": "BenchmarkSet-2", "advice": "leave it"}]}]}`))
	gains := gainsIn(`locks: sync
BenchmarkGet/8-shards-2	100	40 ns/op

locks: schedsync
BenchmarkGet/8-shards-2	100	10 ns/op

locks: sync
BenchmarkGet/8-shards-2	100	10 ns/op

locks: schedsync
BenchmarkGet/8-shards-2	100	20 ns/op

`)
	if got := fmt.Sprint(names, err, len(gains), []float64(gains["Get/8-shards"])); got != "[Get/8-shards] <nil> 1 [4 0.5]" {
		t.Error(got)
	}
}
