package parallel_test

import (
	"context"
	"fmt"
	"strconv"

	"github.com/schedsync-go/schedsync/parallel"
)

func ExampleFor() {
	squares := make([]int, 8)
	parallel.For(len(squares), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			squares[i] = i * i
		}
	})
	fmt.Println(squares)
	// Output: [0 1 4 9 16 25 36 49]
}

func ExampleForContext() {
	words := []string{"1", "2", "three", "4"}
	numbers := make([]int, len(words))
	err := parallel.ForContext(context.Background(), len(words), func(lo, hi int) (err error) {
		for i := lo; i < hi && err == nil; i++ {
			numbers[i], err = strconv.Atoi(words[i])
		}
		return err
	})
	fmt.Println(err)
	// Output: strconv.Atoi: parsing "three": invalid syntax
}

// This integrates 4/(1+x²) from 0 to 1.
func ExampleReduce() {
	const n = 1_000_000
	pi := parallel.Reduce(n, func(lo, hi int) (sum float64) {
		for i := lo; i < hi; i++ {
			x := (float64(i) + 0.5) / n
			sum += 4 / (1 + x*x) / n
		}
		return sum
	}, func(a, b float64) float64 { return a + b })
	fmt.Printf("%.10f\n", pi)
	// Output: 3.1415926536
}
