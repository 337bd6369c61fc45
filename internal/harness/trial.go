package harness

// A Trial is a measurement that can be made a second time, if it is under suspicion.
//
// Tables and means should show First. Only poor results are measured again, so a mean
// of the latest ones would flatter.
type Trial[Result any] struct {
	First  Result
	Latest Result // the second measurement, or First if there is none

	rounds   int
	measure  func(rounds int) (Result, error)
	repeated bool
}

// Try calls measure for the first time. A second call would be for 2*rounds+1.
func Try[Result any](rounds int, measure func(rounds int) (Result, error)) (*Trial[Result], error) {
	first, err := measure(rounds)
	if err != nil {
		return nil, err
	}
	return &Trial[Result]{First: first, Latest: first, rounds: rounds, measure: measure}, nil
}

// repeat makes the second measurement, unless that is done. It starts afresh, as the
// first was picked for being poor.
func (t *Trial[Result]) repeat(starting func()) error {
	if t.repeated {
		return nil
	}
	starting()
	second, err := t.measure(2*t.rounds + 1)
	if err == nil {
		t.Latest, t.repeated = second, true
	}
	return err
}

// A Case is one figure of a trial, for a [Target] to judge by its median.
type Case struct {
	name   string
	first  Series
	latest func() Series
	repeat func(starting func()) error
}

// Case returns the case whose figure in each round is given by figures. The cases of
// one trial share its second measurement.
func (t *Trial[Result]) Case(name string, figures func(Result) Series) Case {
	return Case{name, figures(t.First), func() Series { return figures(t.Latest) }, t.repeat}
}
