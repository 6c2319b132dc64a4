package kb

import (
	"context"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
)

// NewPlan starts every plan that changes files or folders, so that each is refused where the knowledge base is read-only.
func (k *KB) NewPlan(steps ...change.Step) change.Plan {
	return change.Plan{Steps: steps, Refusal: k.readOnly}
}

// judged fails, already in the plan, each step whose file the task's scope does not let us change.
func (k *KB) judged(ctx context.Context, plan change.Plan) change.Plan {
	for i, step := range plan.Steps {
		if step.Pending() {
			plan.Steps[i].Err = k.Place.Guard.MayChangeFile(ctx, step.ID)
		}
	}
	return plan
}

// WithMisses adds a failed step for each target that could not be resolved.
func WithMisses(plan change.Plan, action change.Action, misses []entry.Miss) change.Plan {
	for _, miss := range misses {
		plan.Steps = append(plan.Steps, change.Step{Action: action, Path: miss.Target, Err: miss.Err})
	}
	return plan
}

// PlanMessage makes a plan of one write to a chat, which stores its reply in result.
func (k *KB) PlanMessage(action change.Action, what string, result *api.Message, write func(context.Context) (api.Message, error)) change.Plan {
	step := change.Step{Action: action, Path: what, Do: func(ctx context.Context, step *change.Step) (err error) {
		*result, err = write(ctx)
		step.ID = result.ID
		return err
	}}
	return change.Plan{Steps: []change.Step{step}, Refusal: k.readOnly}
}
