package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/progress"
)

// UploadOptions adjust PlanUpload.
type UploadOptions struct {
	Recursive bool
	Exclude   localfiles.Exclusions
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
	hidden         []string
	excluded       int
}

// UploadPlan is a plan, with what the user should know before it runs.
type UploadPlan struct {
	change.Plan
	// Hidden lists the hidden files and directories that it would send.
	Hidden []string
}

// uploadFolder is a folder that an upload goes into. A new one gets its id when its step has run.
type uploadFolder struct {
	*Folder
	isNew bool
}

// source is a local file or directory to upload.
type source struct {
	path string
	// name is what it will be called, and relative its path from the directory that the user named.
	name, relative string
	// inHidden is set below a hidden directory, which is named only once.
	inHidden bool
}

// PlanUpload stores local files, or with Recursive directories. As in cp, dest
// is a folder to put them in, or the new path of a single source.
func (k *KB) PlanUpload(ctx context.Context, sources []string, dest string, several bool, options UploadOptions) (UploadPlan, error) {
	u := uploadPlanner{lookup: k.lookup(ctx), options: options, claimed: map[string]bool{}}
	u.meter = &progress.Meter{Doing: "Uploading", Report: k.options.Progress}
	to, err := u.destination(sources, dest, several)
	if err != nil {
		return UploadPlan{}, err
	}
	folder := uploadFolder{Folder: &to.existing}
	if len(to.missing) > 0 {
		folder = uploadFolder{Folder: new(Folder), isNew: true}
		step, err := u.createFolder(to.existing, to.missing, folder.Folder)
		if err != nil {
			return UploadPlan{}, err
		}
		u.folders = append(u.folders, step)
	}
	for _, named := range sources {
		u.add(source{path: named, name: cmp.Or(to.newName, filepath.Base(named))}, folder)
	}
	if len(u.files)+u.excluded > 0 && !slices.ContainsFunc(u.files, change.Step.Pending) {
		u.folders = nil // make no folder for files that cannot be sent
	}
	if u.excluded > 0 {
		k.options.Note(fmt.Sprintf("--exclude left out %d file(s) or directories", u.excluded))
	}
	plan := k.newPlan(slices.Concat(u.folders, u.files)...)
	plan.Serial = len(u.folders)
	plan.ReportsProgress = true
	return UploadPlan{Plan: plan, Hidden: u.hidden}, ctx.Err()
}

func (u *uploadPlanner) add(from source, folder uploadFolder) {
	info, err := localfiles.Stat(from.path)
	if err == nil && u.excludes(from, info.IsDir()) {
		u.excluded++
		return
	}
	isHidden := !from.inHidden && localfiles.IsHidden(filepath.Base(from.path))
	from.inHidden = from.inHidden || isHidden
	stepsBefore := len(u.files)
	err = cmp.Or(err, checkEncoding(from.name))
	switch {
	case err != nil:
	case info.IsDir() && !u.options.Recursive:
		err = errors.New("it is a directory: add -r")
	case info.IsDir():
		err = u.addDirectory(from, folder)
	case !localfiles.TypeOf(info).IsRegular():
		err = errors.New("it is not a regular file")
	default:
		err = u.addFile(from, info.Size(), folder)
	}
	if err != nil {
		u.files = append(u.files, change.Step{Action: change.Upload, Path: from.path, Err: err})
	} else if isHidden && len(u.files) > stepsBefore {
		u.hidden = append(u.hidden, from.path)
	}
}

// excludes tries the path as it was typed too, since people copy it from the warning about hidden files.
func (u *uploadPlanner) excludes(from source, isDir bool) bool {
	if name := filepath.Base(from.path); name == "." || name == ".." {
		return false
	}
	typed := filepath.ToSlash(filepath.Clean(from.path))
	return u.options.Exclude.Match(typed, isDir) || (from.relative != "" && u.options.Exclude.Match(from.relative, isDir))
}

func (u *uploadPlanner) addDirectory(dir source, folder uploadFolder) error {
	children, err := os.ReadDir(dir.path)
	if err != nil {
		return err
	}
	// As in cp, "dir/." means what the directory holds.
	if dir.name != "." && dir.name != ".." && dir.name != string(filepath.Separator) {
		if folder, err = u.subfolder(folder, dir.name); err != nil {
			return err
		}
	}
	for _, entry := range children {
		name := entry.Name()
		child := source{path: filepath.Join(dir.path, name), name: name, relative: path.Join(dir.relative, name), inHidden: dir.inHidden}
		if localfiles.TypeOfEntry(entry) == os.ModeSymlink {
			u.lookup.options.Note("skipped the symbolic link " + child.path)
			continue
		}
		u.add(child, folder)
	}
	return nil
}

func (u *uploadPlanner) subfolder(parent uploadFolder, name string) (uploadFolder, error) {
	if !parent.isNew {
		siblings, err := u.subfolders(*parent.Folder)
		if err != nil {
			return uploadFolder{}, err
		}
		if same := siblings.shownAs(name); len(same) > 0 {
			return uploadFolder{Folder: &same[0].Folder}, nil
		}
		if err := cmp.Or(u.lookup.options.Guard.MayAddTo(u.ctx, parent.ID), u.checkNoFileNamed(*parent.Folder, name)); err != nil {
			return uploadFolder{}, err
		}
	}
	made := new(parent.child(api.Folder{Name: name}))
	u.folders = append(u.folders, change.Step{Action: change.Create, Path: made.Path(), Do: func(ctx context.Context, step *change.Step) (err error) {
		if parent.isNew && parent.ID == "" {
			return errNoParent
		}
		made.Folder, err = u.client.CreateFolder(ctx, parent.ID, []string{name})
		step.ID = made.ID
		return err
	}})
	return uploadFolder{Folder: made, isNew: true}, nil
}

var errNoParent = errors.New("its folder could not be created")

func (u *uploadPlanner) addFile(from source, size int64, folder uploadFolder) error {
	name := from.name
	switch path := folder.join(name); {
	case folder.IsRoot():
		return cmp.Or(u.lookup.options.Guard.MayAddTo(u.ctx, ""), errRootHoldsFolders)
	case folder.ID == snapshot.NoFolder:
		return errMadeUpFolder
	case u.claimed[composed(path)]:
		return fmt.Errorf("another source is already going to %s", path)
	default:
		u.claimed[composed(path)] = true
	}
	var target place
	if !folder.isNew {
		var err error
		if target, err = u.placeFor(*folder.Folder, name); err != nil {
			return err
		}
	}
	upload := describeUpload(name, from.path, target)
	upload.Metadata = u.options.Metadata
	u.meter.Total += size
	step := change.Step{Action: change.Upload, Path: folder.join(name), Detail: "from " + from.path, Do: func(ctx context.Context, step *change.Step) (err error) {
		upload.FolderID = folder.ID
		if folder.ID == "" {
			return errNoParent
		}
		step.ID, err = u.sendFile(ctx, from.path, upload, target)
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
