package api

import (
	"golang.org/x/sync/errgroup"
)

// Each runs a request for every input, as many at a time as the client sends.
func Each[In, Out any](inputs []In, ask func(In) (Out, error)) ([]Out, []error) {
	results, errs := make([]Out, len(inputs)), make([]error, len(inputs))
	var group errgroup.Group
	group.SetLimit(MaxInFlight)
	for i, input := range inputs {
		group.Go(func() error {
			results[i], errs[i] = ask(input)
			return nil
		})
	}
	_ = group.Wait()
	return results, errs
}
