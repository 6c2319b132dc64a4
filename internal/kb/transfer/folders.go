package transfer

import (
	"context"
	"errors"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
)

// Uploader finds where the uploads of one plan go, and sends them.
type Uploader struct {
	kb           *kb.KB
	Destinations kb.Destinations
	// FolderSteps create the folders that are missing. They must run first and one at a time, so that none is made twice.
	FolderSteps []change.Step
}

// NewUploader starts a plan's uploads.
func NewUploader(ctx context.Context, k *kb.KB) *Uploader {
	return &Uploader{kb: k, Destinations: k.Destinations(ctx)}
}

// UploadFolder is a folder that an upload goes into. A new one gets its id when its step has run.
type UploadFolder struct {
	*entry.Folder
	isNew bool
}

// Top gives the folder at the end of a path, and plans to create what is missing of it.
func (u *Uploader) Top(existing entry.Folder, missing []string) (UploadFolder, error) {
	if len(missing) == 0 {
		return UploadFolder{Folder: &existing}, nil
	}
	made := new(entry.Folder)
	step, err := u.Destinations.CreateFolder(existing, missing, made)
	if err != nil {
		return UploadFolder{}, err
	}
	u.FolderSteps = append(u.FolderSteps, step)
	return UploadFolder{Folder: made, isNew: true}, nil
}

// Subfolder finds a folder in another, or plans to create it.
func (u *Uploader) Subfolder(parent UploadFolder, name string) (UploadFolder, error) {
	if !parent.isNew {
		siblings, err := u.Destinations.Lookup.Subfolders(*parent.Folder)
		if err != nil {
			return UploadFolder{}, err
		}
		if same := siblings.ShownAs(name); len(same) > 0 {
			return UploadFolder{Folder: &same[0].Folder}, nil
		}
		if err := u.Destinations.CheckTakesFolder(*parent.Folder, name); err != nil {
			return UploadFolder{}, err
		}
	}
	return u.NewSubfolder(parent, name), nil
}

// NewSubfolder plans to create a folder, whatever has the name now.
func (u *Uploader) NewSubfolder(parent UploadFolder, name string) UploadFolder {
	made := new(parent.Child(api.Folder{Name: name}))
	u.FolderSteps = append(u.FolderSteps, change.Step{Action: change.Create, Path: made.Path(), Do: func(ctx context.Context, step *change.Step) (err error) {
		if parent.isNew && parent.ID == "" {
			return ErrNoParent
		}
		made.Folder, err = u.kb.Client().CreateFolder(ctx, parent.ID, []string{name})
		step.ID = made.ID
		return err
	}})
	return UploadFolder{Folder: made, isNew: true}
}

// ErrNoParent fails what was to go into a new folder.
var ErrNoParent = errors.New("its folder could not be created")
