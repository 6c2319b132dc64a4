package kb

import (
	"context"
	"fmt"
	"net/http"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
)

// PlanRestore makes an earlier version of a file the current one.
func (k *KB) PlanRestore(ctx context.Context, versionID string) change.Plan {
	return k.NewPlan(change.Step{Action: change.Restore, Path: versionID, Err: k.Place.Guard.MayRestore(ctx), Do: func(ctx context.Context, step *change.Step) error {
		file, err := k.Client().RestoreVersion(ctx, versionID)
		if api.StatusOf(err) == http.StatusNotFound {
			return fmt.Errorf("%w; give a VERSION_ID as 'versions FILE' lists it", err)
		}
		if err == nil {
			step.ID, step.Path, step.Detail = file.ID, file.Name(), "from version "+versionID
		}
		return err
	}})
}
