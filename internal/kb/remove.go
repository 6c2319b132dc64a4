package kb

import (
	"context"
	"fmt"

	"unique-cli/internal/change"
)

// PlanRemove deletes files.
func (k *KB) PlanRemove(files []Entry) change.Plan {
	plan := k.newPlan()
	for _, file := range files {
		plan.Steps = append(plan.Steps, change.Step{Action: change.Delete, ID: file.ID(), Path: file.Path(), Do: func(ctx context.Context, step *change.Step) error {
			return k.client.DeleteFile(ctx, step.ID)
		}})
	}
	return plan
}

// PlanRmdir deletes folders, which must be empty unless recursive is set.
func (k *KB) PlanRmdir(ctx context.Context, folders []Entry, recursive bool) change.Plan {
	l := k.lookup(ctx)
	plan := k.newPlan()
	plan.Serial = len(folders)
	leaving := map[string]bool{}
	for _, entry := range folders {
		folder := entry.Folder
		step := change.Step{Action: change.Delete, ID: folder.ID, Path: folder.Path(), Err: changeable(folder)}
		if recursive {
			step.Detail = "with all that it holds"
		} else if step.Err == nil {
			step.Err = l.requireEmpty(folder, leaving)
		}
		// The current folder stays, even if it is gone: a script must fail there, and not go on in its parent.
		step.Do = func(ctx context.Context, _ *change.Step) error {
			return k.client.DeleteFolder(ctx, folder.ID, recursive)
		}
		leaving[folder.ID] = step.Err == nil
		plan.Steps = append(plan.Steps, step)
	}
	return plan
}

func (l *lookup) requireEmpty(folder Folder, leaving map[string]bool) error {
	folders, files, err := l.contents(folder, Either)
	staying := keep(folders.entries, func(e Entry) bool { return !leaving[e.ID()] })
	if len(staying)+len(files.entries) > 0 {
		return fmt.Errorf("not empty: it holds %d folder(s) and %d file(s); -r deletes them too", len(staying), len(files.entries))
	}
	return err
}
