package kb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/snapshot"
)

// PlanMkdir creates folders and their parents.
func (k *KB) PlanMkdir(ctx context.Context, targets []string) Plan {
	l, plan := k.lookup(ctx), Plan{serial: len(targets)}
	for _, target := range targets {
		change, err := l.mkdir(target)
		if err != nil {
			change = Change{Action: Create, Path: target, Err: err}
		}
		plan.Changes = append(plan.Changes, change)
	}
	return plan
}

func (l *lookup) mkdir(target string) (Change, error) {
	from, names, err := l.absolute(target)
	if err != nil {
		return Change{}, err
	}
	parent, missing, err := l.deepest(from, names)
	if err != nil {
		return Change{}, err
	}
	if len(missing) == 0 {
		return Change{Action: Keep, ID: parent.ID, Path: parent.Path(), Detail: "it exists"}, nil
	}
	return l.createFolder(parent, missing, new(Folder))
}

// createFolder makes a step that fills in made when it runs.
func (k *KB) createFolder(parent Folder, names []string, made *Folder) (Change, error) {
	if parent.ID == snapshot.NoFolder {
		return Change{}, errMadeUpFolder
	}
	if strings.HasPrefix(names[0], api.FolderPrefix) {
		return Change{}, &NotFoundError{Kind: "folder", Name: names[0]}
	}
	made.Names = slices.Concat(parent.Names, names)
	return Change{Action: Create, Path: made.Path(), run: func(ctx context.Context, c *Change) (err error) {
		// By id, since a path can be wrong in case, or pass through a name with a slash.
		made.Folder, err = k.client.CreateFolder(ctx, parent.ID, names)
		c.ID = made.ID
		return err
	}}, nil
}

var errMadeUpFolder = errors.New("/" + snapshot.NoFolder + " is not a real folder: it gathers the files without a folder path")

func changeable(folder Folder) error {
	switch {
	case folder.IsRoot():
		return errors.New("the root cannot be changed")
	case folder.ID == snapshot.NoFolder:
		return errMadeUpFolder
	}
	return nil
}

// PlanRmdir deletes folders, which must be empty unless recursive is set.
func (k *KB) PlanRmdir(ctx context.Context, folders []Entry, recursive bool) Plan {
	l, plan := k.lookup(ctx), Plan{serial: len(folders)}
	leaving := map[string]bool{}
	for _, entry := range folders {
		folder := entry.Folder
		change := Change{Action: Delete, ID: folder.ID, Path: folder.Path(), Err: changeable(folder)}
		if recursive {
			change.Detail = "with all that it holds"
		} else if change.Err == nil {
			change.Err = l.requireEmpty(folder, leaving)
		}
		// The current folder stays, even if it is gone: a script must fail there, and not go on in its parent.
		change.run = func(ctx context.Context, _ *Change) error { return k.client.DeleteFolder(ctx, folder.ID, recursive) }
		leaving[folder.ID] = change.Err == nil
		plan.Changes = append(plan.Changes, change)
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
