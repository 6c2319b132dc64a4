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
	for _, entry := range folders {
		folder := entry.Folder
		change := Change{Action: Delete, ID: folder.ID, Path: folder.Path(), Err: changeable(folder)}
		if recursive {
			change.Detail = "with all that it holds"
		} else if change.Err == nil {
			change.Err = l.requireEmpty(folder)
		}
		change.run = func(ctx context.Context, _ *Change) error {
			err := k.client.DeleteFolder(ctx, folder.ID, recursive)
			if err == nil && hasPrefix(k.cwd.Names, folder.Names) {
				k.cwd, _ = l.folderAt(Folder{}, folder.Names[:len(folder.Names)-1]) // the root will do on failure
			}
			return err
		}
		plan.Changes = append(plan.Changes, change)
	}
	return plan
}

func (l *lookup) requireEmpty(folder Folder) error {
	folders, files, err := l.contents(folder, Either)
	if len(folders.entries)+len(files.entries) > 0 {
		return fmt.Errorf("not empty: it holds %d folder(s) and %d file(s); -r deletes them too", len(folders.entries), len(files.entries))
	}
	return err
}
