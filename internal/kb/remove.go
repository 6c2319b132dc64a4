package kb

import (
	"context"
	"fmt"

	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
)

// The plans that delete take targets and never entries, so that no command can hand them something that was guessed.

// PlanRemove deletes the files that the targets name exactly.
func (k *KB) PlanRemove(ctx context.Context, targets []target.Target) (change.Plan, error) {
	files, misses, err := k.Place.Resolver(ctx, resolve.ToDelete).QuotedTargets(targets, entry.Files)
	return WithMisses(k.judged(ctx, k.deleteFiles(files)), change.Delete, misses), err
}

// PlanRemoveSelected deletes the selected files, which it also gives. Their folder must be named exactly.
func (k *KB) PlanRemoveSelected(ctx context.Context, sel selection.Selection) (change.Plan, []entry.Entry, error) {
	if _, _, err := sel.Resolve(k.Place.Resolver(ctx, resolve.ToDelete)); err != nil {
		return change.Plan{}, nil, err
	}
	files, err := k.Catalog.Select(ctx, sel)
	return k.judged(ctx, k.deleteFiles(files)), files, err
}

func (k *KB) deleteFiles(files []entry.Entry) change.Plan {
	plan := k.NewPlan()
	for _, file := range files {
		step := change.Step{Action: change.Delete, ID: file.ID(), Path: file.Path()}
		step.Do = func(ctx context.Context, _ *change.Step) error { return k.Client().DeleteFile(ctx, file.ID()) }
		plan.Steps = append(plan.Steps, step)
	}
	return plan
}

// PlanRmdir deletes the folders that the targets name exactly. They must be empty unless recursive is set.
func (k *KB) PlanRmdir(ctx context.Context, targets []target.Target, recursive bool) (change.Plan, error) {
	r := k.Place.Resolver(ctx, resolve.ToDelete)
	folders, misses, err := r.QuotedTargets(targets, entry.Folders)
	if err != nil {
		return change.Plan{}, err
	}
	plan := k.NewPlan()
	plan.Serial = len(folders)
	leaving := map[string]bool{}
	for _, e := range folders {
		folder := e.Folder
		step := change.Step{Action: change.Delete, ID: folder.ID, Path: folder.Path(), Err: changeable(folder)}
		if step.Err == nil {
			step.Err = k.Place.Guard.MayChangeFolder(ctx, folder.ID)
		}
		if recursive {
			step.Detail = "with all that it holds"
		} else if step.Err == nil {
			step.Err = requireEmpty(r.Lookup, folder, leaving)
		}
		// The current folder stays, even if it is gone: a script must fail there, and not go on in its parent.
		step.Do = func(ctx context.Context, _ *change.Step) error {
			return k.Client().DeleteFolder(ctx, folder.ID, recursive)
		}
		leaving[folder.ID] = step.Err == nil
		plan.Steps = append(plan.Steps, step)
	}
	return WithMisses(plan, change.Delete, misses), ctx.Err()
}

func requireEmpty(l *lookup.Lookup, folder entry.Folder, leaving map[string]bool) error {
	folders, files, err := l.Contents(folder, entry.Either)
	staying := entry.Keep(folders.Entries, func(e entry.Entry) bool { return !leaving[e.ID()] })
	if len(staying)+len(files.Entries) > 0 {
		return fmt.Errorf("not empty: it holds %s and %s; -r deletes them too", words.Count(len(staying), "folder"), words.Count(len(files.Entries), "file"))
	}
	return err
}

// Holdings counts all that is in and below a folder.
type Holdings struct {
	Folders, Files int
	Bytes          int64
}

// Holdings counts from live data. It gives whole counts or an error.
func (k *KB) Holdings(ctx context.Context, folderID string) (Holdings, error) {
	folder, err := k.Place.Folder(ctx, target.Literal(folderID))
	if err != nil {
		return Holdings{}, err
	}
	view, err := k.Catalog.Inventory(ctx, folder)
	if err != nil {
		return Holdings{}, catalog.NothingDone(err)
	}
	top := view.Tree(true)
	return Holdings{Folders: top.Folders, Files: top.Files, Bytes: top.Bytes}, nil
}
