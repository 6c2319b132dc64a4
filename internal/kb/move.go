package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
)

// PlanMove moves files or folders into dest if that is a folder. Otherwise dest
// is the new path of one source, and a bare name renames it where it is.
func (k *KB) PlanMove(ctx context.Context, sources []entry.Entry, dest target.Target, several bool) (change.Plan, error) {
	d := k.Destinations(ctx)
	plan := k.NewPlan()
	if len(sources) > 0 && sources[0].File == nil {
		plan.Serial = len(sources) // one folder may hold another
	}
	into, err := d.Literal(dest, entry.Folders)
	// "mvdir reports Reports" finds its own source.
	isFolder := err == nil && (several || len(sources) == 0 || into.ID() != sources[0].ID())
	if err != nil && (!entry.IsNotFound(err) || several || dest.EndsInSlash() || dest.FolderID != "") {
		return plan, err
	}
	claimed := map[string]bool{}
	for _, source := range sources {
		folder, name := into.Folder, source.Name()
		if !isFolder {
			if folder, name, err = d.newPlace(source, dest); err != nil {
				return plan, err
			}
			if err := CheckNewName(name); err != nil && name != source.Name() {
				return plan, err
			}
		}
		step := d.move(source, folder, name)
		if isFolder && !several && step.Pending() {
			k.noteIfRenameWasMeant(source, dest.Text, into.Folder)
		}
		if claimed[words.Composed(name)] && step.Err == nil {
			step.Err = fmt.Errorf("another source is already moving to %s", folder.Join(name))
		}
		claimed[words.Composed(name)] = true
		plan.Steps = append(plan.Steps, step)
	}
	return plan, nil
}

func (d Destinations) newPlace(source entry.Entry, dest target.Target) (entry.Folder, string, error) {
	if source.File == nil {
		if err := changeable(source.Folder); err != nil {
			return entry.Folder{}, "", err
		}
	}
	if dest.Text == "." || dest.EndsInSlash() || dest.Text == source.ID() {
		return entry.Folder{}, "", errIntoItself
	}
	if strings.HasPrefix(dest.Text, api.FilePrefix) && !strings.Contains(dest.Text, ".") {
		return entry.Folder{}, "", fmt.Errorf("%s is a file's id: give a new name or a folder", dest)
	}
	if dest.IsBareName() {
		return source.Parent(), dest.Text, nil
	}
	folder, name, err := d.ParentAndName(dest)
	if err == nil && name == "" {
		err = errIntoItself
	}
	return folder, name, err
}

var errIntoItself = errors.New("a folder cannot move into itself")

func (d Destinations) move(source entry.Entry, folder entry.Folder, name string) change.Step {
	step := change.Step{Action: change.Rename, ID: source.ID(), Path: source.Path(), Detail: folder.Join(name)}
	moves, newName := folder.ID != source.Folder.ID, ""
	if source.File == nil {
		moves = folder.ID != source.Folder.ParentID
	}
	if name != source.Name() {
		newName = name
	}
	if moves {
		step.Action = change.Move
	} else if newName == "" {
		return change.Step{Action: change.Keep, ID: source.ID(), Path: source.Path(), Detail: "it is already there"}
	}
	step.Err = cmp.Or(d.checkScopeOfMove(source, folder, moves), d.kb.Place.Guard.MayTakeName(d.ctx, folder.ID, name), d.checkMove(source, folder, name, moves))
	step.Do = func(ctx context.Context, _ *change.Step) error {
		if source.File == nil {
			return d.kb.moveFolder(ctx, source.Folder, folder, newName, moves)
		}
		update := api.FileUpdate{Title: newName}
		if moves {
			update.OwnerID = folder.ID
		}
		return d.kb.Client().UpdateFile(ctx, source.ID(), update)
	}
	return step
}

func (d Destinations) checkScopeOfMove(source entry.Entry, folder entry.Folder, moves bool) error {
	guard := d.kb.Place.Guard
	mayChange := guard.MayChangeFile
	if source.File == nil {
		mayChange = guard.MayChangeFolder
	}
	if err := mayChange(d.ctx, source.ID()); err != nil || !moves {
		return err
	}
	return guard.MayAddTo(d.ctx, folder.ID)
}

func (d Destinations) checkMove(source entry.Entry, folder entry.Folder, name string, moves bool) error {
	kind := entry.Files
	if source.File == nil {
		kind = entry.Folders
		if entry.HasPrefix(folder.Names, source.Folder.Names) {
			return errors.Join(changeable(source.Folder), errIntoItself)
		}
	}
	switch {
	case moves && folder.ID == entry.NoFolder:
		return errMadeUpFolder
	case moves && folder.IsRoot() && kind == entry.Files:
		return errRootHoldsFolders
	}
	folders, files, err := d.Lookup.Contents(folder, kind)
	for _, other := range slices.Concat(folders.ShownAs(name), files.ShownAs(name)) {
		if other.ID() != source.ID() {
			return fmt.Errorf("%s already exists (%s)", other.Path(), other.ID())
		}
	}
	if err == nil && kind == entry.Folders {
		return d.checkNoFileNamed(folder, name)
	}
	return err
}

func (k *KB) moveFolder(ctx context.Context, source, parent entry.Folder, newName string, moves bool) error {
	update := api.FolderUpdate{Name: newName}
	if moves {
		update.ParentID = api.TextValue(parent.ID)
		if parent.IsRoot() {
			update.ParentID = "null"
		}
	}
	moved, err := k.Client().UpdateFolder(ctx, source.ID, update)
	if err != nil {
		return err
	}
	for _, place := range []*entry.Folder{&k.Place.Cwd, &k.previous} {
		if entry.HasPrefix(place.Names, source.Names) {
			place.Names = slices.Concat(parent.Child(moved).Names, place.Names[len(source.Names):])
		}
		if place.ID == moved.ID {
			place.Folder = moved
		}
	}
	return nil
}

// noteIfRenameWasMeant is for users of the official CLI, where a bare name always renames.
func (k *KB) noteIfRenameWasMeant(source entry.Entry, dest string, into entry.Folder) {
	renamed := source.Parent().Join(dest)
	if strings.EqualFold(dest, into.Name) && !strings.EqualFold(renamed, into.Path()) {
		k.Place.Note(fmt.Sprintf("%s is a folder, so %s moves into it; to rename it where it is, give the new path %q", into.Path(), source.Path(), renamed))
	}
}
