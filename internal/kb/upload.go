package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/change"
	"unique-cli/internal/mimetype"
	"unique-cli/internal/progress"
	"unique-cli/internal/snapshot"
)

// UploadOptions adjust PlanUpload.
type UploadOptions struct {
	Recursive bool
	Metadata  map[string]api.Value
	// Wait is how long to wait for each file's ingestion; 0 does not wait.
	Wait time.Duration
}

// uploadPlanner creates the folders first, one at a time, so that none is made twice.
type uploadPlanner struct {
	*lookup
	options        UploadOptions
	meter          *progress.Meter
	folders, files []change.Step
	claimed        map[string]bool
}

// PlanUpload stores local files, or with Recursive directories. As in cp, dest
// is a folder to put them in, or the new path of a single source.
func (k *KB) PlanUpload(ctx context.Context, sources []string, dest string, several bool, options UploadOptions) (change.Plan, error) {
	u := uploadPlanner{lookup: k.lookup(ctx), options: options, claimed: map[string]bool{}}
	u.meter = &progress.Meter{Doing: "Uploading", Report: k.options.Progress}
	to, err := u.destination(sources, dest, several)
	if err != nil {
		return change.Plan{}, err
	}
	folder := &to.existing
	folderIsNew := len(to.missing) > 0
	if folderIsNew {
		folder = new(Folder)
		step, err := u.createFolder(to.existing, to.missing, folder)
		if err != nil {
			return change.Plan{}, err
		}
		u.folders = append(u.folders, step)
	}
	for _, source := range sources {
		u.add(source, folder, folderIsNew, to.newName)
	}
	if len(u.files) > 0 && !slices.ContainsFunc(u.files, change.Step.Pending) {
		u.folders = nil // make no folder for files that cannot be sent
	}
	plan := k.newPlan(slices.Concat(u.folders, u.files)...)
	plan.Serial = len(u.folders)
	plan.ReportsProgress = true
	return plan, ctx.Err()
}

func (u *uploadPlanner) add(source string, folder *Folder, isNew bool, name string) {
	if name == "" {
		name = filepath.Base(source)
	}
	info, err := os.Stat(source)
	err = cmp.Or(err, checkEncoding(name))
	switch {
	case err != nil:
	case info.IsDir() && !u.options.Recursive:
		err = errors.New("it is a directory: add -r")
	case info.IsDir():
		err = u.addDirectory(source, folder, isNew, name)
	case !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	default:
		err = u.addFile(source, info.Size(), folder, isNew, name)
	}
	if err != nil {
		u.files = append(u.files, change.Step{Action: change.Upload, Path: source, Err: err})
	}
}

func (u *uploadPlanner) addDirectory(source string, folder *Folder, isNew bool, name string) error {
	children, err := os.ReadDir(source)
	if err != nil {
		return err
	}
	// As in cp, "dir/." means what the directory holds.
	if name != "." && name != ".." && name != string(filepath.Separator) {
		if folder, isNew, err = u.subfolder(folder, isNew, name); err != nil {
			return err
		}
	}
	for _, child := range children {
		path := filepath.Join(source, child.Name())
		if child.Type()&os.ModeSymlink != 0 {
			u.lookup.options.Note("skipped the symbolic link " + path)
			continue
		}
		u.add(path, folder, isNew, "")
	}
	return nil
}

func (u *uploadPlanner) subfolder(parent *Folder, parentIsNew bool, name string) (*Folder, bool, error) {
	if !parentIsNew {
		siblings, err := u.subfolders(*parent)
		if err != nil {
			return nil, false, err
		}
		if same := siblings.shownAs(name); len(same) > 0 {
			return &same[0].Folder, false, nil
		}
		if err := u.checkNoFileNamed(*parent, name); err != nil {
			return nil, false, err
		}
	}
	made := new(parent.child(api.Folder{Name: name}))
	u.folders = append(u.folders, change.Step{Action: change.Create, Path: made.Path(), Do: func(ctx context.Context, step *change.Step) (err error) {
		if parentIsNew && parent.ID == "" {
			return errNoParent
		}
		made.Folder, err = u.client.CreateFolder(ctx, parent.ID, []string{name})
		step.ID = made.ID
		return err
	}})
	return made, true, nil
}

var errNoParent = errors.New("its folder could not be created")

func (u *uploadPlanner) addFile(source string, size int64, folder *Folder, folderIsNew bool, name string) error {
	switch path := folder.join(name); {
	case folder.IsRoot():
		return errRootHoldsFolders
	case folder.ID == snapshot.NoFolder:
		return errMadeUpFolder
	case u.claimed[composed(path)]:
		return fmt.Errorf("another source is already going to %s", path)
	default:
		u.claimed[composed(path)] = true
	}
	upload := api.Upload{Key: name, Title: name, MimeType: mimetype.ForName(name), Metadata: u.options.Metadata}
	if upload.MimeType == mimetype.Unknown {
		upload.MimeType = mimetype.ForName(source)
	}
	var target place
	if !folderIsNew {
		var err error
		if target, err = u.placeFor(*folder, name); err != nil {
			return err
		}
	}
	upload.Replaces = !target.vacant()
	if target.replaced != nil {
		upload.Key = target.replaced.Key
	}
	u.meter.Total += size
	step := change.Step{Action: change.Upload, Path: folder.join(name), Detail: "from " + source, Do: func(ctx context.Context, step *change.Step) (err error) {
		upload.FolderID = folder.ID
		if folder.ID == "" {
			return errNoParent
		}
		step.ID, err = u.send(ctx, source, upload, target)
		return err
	}}
	if u.options.Wait > 0 {
		step.Await = func(ctx context.Context, step *change.Step) error {
			return u.awaitIngestion(ctx, step.ID, u.options.Wait)
		}
	}
	u.files = append(u.files, step)
	return nil
}
