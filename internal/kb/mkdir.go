package kb

import (
	"context"
	"errors"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

// PlanMkdir creates folders and their parents.
func (k *KB) PlanMkdir(ctx context.Context, targets []target.Target) change.Plan {
	d := k.Destinations(ctx)
	plan := k.NewPlan()
	plan.Serial = len(targets)
	for _, t := range targets {
		step, err := d.mkdir(t)
		if err != nil {
			step = change.Step{Action: change.Create, Path: t.Text, Err: err}
		}
		plan.Steps = append(plan.Steps, step)
	}
	return plan
}

func (d Destinations) mkdir(t target.Target) (change.Step, error) {
	parent, missing, err := d.Deepest(t)
	if err != nil {
		return change.Step{}, err
	}
	if len(missing) == 0 {
		return change.Step{Action: change.Keep, ID: parent.ID, Path: parent.Path(), Detail: "it exists"}, nil
	}
	return d.CreateFolder(parent, missing, new(entry.Folder))
}

// CreateFolder makes a step that fills in made when it runs.
func (d Destinations) CreateFolder(parent entry.Folder, names []string, made *entry.Folder) (change.Step, error) {
	if parent.ID == entry.NoFolder {
		return change.Step{}, errMadeUpFolder
	}
	if strings.HasPrefix(names[0], api.FolderPrefix) {
		return change.Step{}, &entry.NotFoundError{Kind: entry.Folders, Name: names[0]}
	}
	for _, name := range names {
		if err := CheckNewName(name); err != nil {
			return change.Step{}, err
		}
	}
	if err := d.CheckTakesFolder(parent, names[0]); err != nil {
		return change.Step{}, err
	}
	made.Names = slices.Concat(parent.Names, names)
	return change.Step{Action: change.Create, Path: made.Path(), Do: func(ctx context.Context, step *change.Step) (err error) {
		// By id, since a path can be wrong in case, or pass through a name with a slash.
		made.Folder, err = d.kb.Client().CreateFolder(ctx, parent.ID, names)
		step.ID = made.ID
		return err
	}}, nil
}

var errMadeUpFolder = errors.New("/" + entry.NoFolder + " is not a real folder: it gathers the files without a folder path")

func changeable(folder entry.Folder) error {
	switch {
	case folder.IsRoot():
		return errors.New("the root cannot be changed")
	case folder.ID == entry.NoFolder:
		return errMadeUpFolder
	}
	return nil
}
