// Package transfer plans uploads and downloads, and moves the bytes of one file safely in either direction.
package transfer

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
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/words"
)

// UploadOptions adjust PlanUpload.
type UploadOptions struct {
	Recursive bool
	Exclude   localfiles.Exclusions
	Metadata  map[string]api.Value
	// Wait is how long to wait for each file's ingestion; 0 does not wait.
	Wait time.Duration
}

// uploadPlanner walks the sources of an upload.
type uploadPlanner struct {
	*Uploader
	options  UploadOptions
	meter    *progress.Meter
	files    []change.Step
	claimed  map[string]bool
	hidden   []string
	excluded int
	// leftOut holds the excluded paths, in each spelling that the patterns are tried on.
	leftOut []string
}

// UploadPlan is a plan, with what the user should know before it runs.
type UploadPlan struct {
	change.Plan
	// Hidden lists the hidden files and directories that it would send.
	Hidden []string
}

// source is a local file or directory to upload.
type source struct {
	path string
	// name is what it will be called, and relative its path from the directory that the user named.
	name, relative string
	// inHidden is set below a hidden directory, which is named only once.
	inHidden bool
}

func (s source) typed() string { return filepath.ToSlash(filepath.Clean(s.path)) }

// PlanUpload stores local files, or with Recursive directories. As in cp, dest
// is a folder to put them in, or the new path of a single source.
func PlanUpload(ctx context.Context, k *kb.KB, sources []string, dest target.Target, several bool, options UploadOptions) (UploadPlan, error) {
	u := uploadPlanner{Uploader: NewUploader(ctx, k), options: options, claimed: map[string]bool{}}
	u.meter = &progress.Meter{Doing: "Uploading", Report: k.Progress}
	to, err := u.destination(sources, dest, several)
	if err != nil {
		return UploadPlan{}, err
	}
	folder, err := u.Top(to.existing, to.missing)
	if err != nil {
		return UploadPlan{}, err
	}
	for _, named := range sources {
		u.add(source{path: named, name: cmp.Or(to.newName, filepath.Base(named))}, folder)
	}
	if len(u.files)+u.excluded > 0 && !slices.ContainsFunc(u.files, change.Step.Pending) {
		u.FolderSteps = nil // make no folder for files that cannot be sent
	}
	if u.excluded > 0 {
		k.Note("--exclude left out " + words.Count(u.excluded, "item"))
	}
	for _, warning := range options.Exclude.Warnings(u.leftOut, absolute(sources)...) {
		k.Note(warning)
	}
	plan := k.NewPlan(slices.Concat(u.FolderSteps, u.files)...)
	plan.Serial = len(u.FolderSteps)
	plan.ReportsProgress = true
	return UploadPlan{Plan: plan, Hidden: u.hidden}, ctx.Err()
}

// absolute is for the warnings. A pattern that starts with a relative source needs none, since it is tried as typed.
func absolute(sources []string) []string {
	paths := make([]string, len(sources))
	for i, source := range sources {
		paths[i], _ = filepath.Abs(source)
	}
	return paths
}

func (u *uploadPlanner) add(from source, folder UploadFolder) {
	info, err := localfiles.Stat(from.path)
	if err == nil && u.excludes(from, info.IsDir()) {
		u.excluded++
		u.leftOut = append(u.leftOut, from.typed(), from.relative)
		return
	}
	isHidden := !from.inHidden && localfiles.IsHidden(filepath.Base(from.path))
	from.inHidden = from.inHidden || isHidden
	stepsBefore := len(u.files)
	err = cmp.Or(err, kb.CheckEncoding(from.name))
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
	return u.options.Exclude.Match(from.typed(), isDir) || (from.relative != "" && u.options.Exclude.Match(from.relative, isDir))
}

func (u *uploadPlanner) addDirectory(dir source, folder UploadFolder) error {
	children, err := os.ReadDir(dir.path)
	if err != nil {
		return err
	}
	// As in cp, "dir/." means what the directory holds.
	if dir.name != "." && dir.name != ".." && dir.name != string(filepath.Separator) {
		if folder, err = u.Subfolder(folder, dir.name); err != nil {
			return err
		}
	}
	for _, entry := range children {
		name := entry.Name()
		child := source{path: filepath.Join(dir.path, name), name: name, relative: path.Join(dir.relative, name), inHidden: dir.inHidden}
		if localfiles.TypeOfEntry(entry) == os.ModeSymlink {
			u.kb.Note("skipped the symbolic link " + child.path)
			continue
		}
		u.add(child, folder)
	}
	return nil
}

func (u *uploadPlanner) addFile(from source, size int64, folder UploadFolder) error {
	name := from.name
	target, err := u.PlaceFor(folder, name)
	if err != nil {
		return err
	}
	path := folder.Join(name)
	if u.claimed[words.Composed(path)] {
		return fmt.Errorf("another source is already going to %s", path)
	}
	u.claimed[words.Composed(path)] = true
	upload := DescribeUpload(name, from.path, target)
	upload.Metadata = u.options.Metadata
	u.meter.Total += size
	step := change.Step{Action: change.Upload, Path: path, Detail: "from " + from.path, Do: func(ctx context.Context, step *change.Step) error {
		upload.FolderID = folder.ID
		if folder.ID == "" {
			return ErrNoParent
		}
		return RetryIfChanged(ctx, func(bool) (err error) {
			step.ID, err = u.sendFile(ctx, from.path, upload, target)
			return err
		})
	}}
	if u.options.Wait > 0 {
		step.Await = func(ctx context.Context, step *change.Step) error {
			return AwaitIngestion(ctx, u.kb, step.ID, u.options.Wait)
		}
	}
	u.files = append(u.files, step)
	return nil
}
