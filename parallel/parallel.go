package parallel

import (
	"context"
	"reflect"
	"slices"
)

// For calls body for ranges that cover 0 to n, and returns when all have ended. The ranges
// differ from call to call. It panics if body is nil.
func For(n int, body func(lo, hi int)) {
	if body == nil {
		panic("parallel: For with a nil body")
	}
	if n > 0 {
		l := divide(n, maxUnits)
		l.plain = body
		_ = l.do(reflect.ValueOf(body).Pointer()) // only ForContext has errors
	}
}

// ForContext is like [For], but stops at the first error of a body, and returns that. It also
// stops once ctx is done, and returns ctx's error, unless every range has started by then. If
// ctx is done already, it calls no body. It panics if ctx or body is nil.
//
// A range that has started is not interrupted. Each goroutine starts with the smallest range: one
// item, or a 65,535th of the loop if that is more. It sizes each later one by the time of its last,
// to take well under a millisecond.
func ForContext(ctx context.Context, n int, body func(lo, hi int) error) error {
	if ctx == nil {
		panic("parallel: ForContext with a nil context")
	}
	if body == nil {
		panic("parallel: ForContext with a nil body")
	}
	if n <= 0 {
		return ctx.Err()
	}
	l := divide(n, maxUnits)
	l.ctx, l.failing = ctx, body
	return l.do(reflect.ValueOf(body).Pointer())
}

// Reduce calls part for ranges that cover 0 to n, as [For] does. Then it folds the results from
// left to right, in the caller's goroutine: combine gets that of all earlier ranges as a, and that
// of the next as b. So combine need not be commutative, and may change and return a.
//
// The ranges depend on n alone, so a floating-point sum has the same bits on every run, with any
// GOMAXPROCS. There are at most 1,024, whose results are all kept until the end.
//
// If n is not positive, Reduce returns the zero T. It panics if part or combine is nil.
func Reduce[T any](n int, part func(lo, hi int) T, combine func(a, b T) T) T {
	if part == nil {
		panic("parallel: Reduce with a nil part")
	}
	if combine == nil {
		panic("parallel: Reduce with a nil combine")
	}
	if n <= 0 {
		var zero T
		return zero
	}
	l := divide(n, partsFor(n))
	spare := takeSpare()
	r := reductionIn[T](spare)
	r.part, r.results = part, slices.Grow(r.results, l.units)[:l.units]
	l.parts = r
	_ = l.do(reflect.ValueOf(part).Pointer()) // only ForContext has errors
	total := r.results[0]
	for _, next := range r.results[1:] {
		total = combine(total, next)
	}
	clear(r.results)
	r.part, r.results = nil, r.results[:0]
	spares.Put(spare)
	return total
}
