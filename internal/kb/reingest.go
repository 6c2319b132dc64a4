package kb

import (
	"context"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
)

// PlanReingest queues files to be read and indexed again.
func (k *KB) PlanReingest(files []entry.Entry) change.Plan {
	plan := k.NewPlan()
	for _, file := range files {
		step := change.Step{Action: change.Reingest, ID: file.ID(), Path: file.Path()}
		step.Do = func(ctx context.Context, _ *change.Step) error { return k.Client().Reingest(ctx, file.ID()) }
		plan.Steps = append(plan.Steps, step)
	}
	return plan
}
