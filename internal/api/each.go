package kb

import (
	"golang.org/x/sync/errgroup"

	"unique-cli/internal/api"
)

// each runs a look-up for every input, many at a time.
func each[In, Out any](inputs []In, ask func(In) (Out, error)) ([]Out, []error) {
	results, errs := make([]Out, len(inputs)), make([]error, len(inputs))
	var group errgroup.Group
	group.SetLimit(api.MaxInFlight)
	for i, input := range inputs {
		group.Go(func() error {
			results[i], errs[i] = ask(input)
			return nil
		})
	}
	_ = group.Wait()
	return results, errs
}
