package kb

import (
	"cmp"
	"context"

	"unique-cli/internal/kb/entry"
)

// Resolver finds the places that a change goes to, and checks that they can take it.
// It asks the server each question once, so it must not outlive one plan.
type Resolver struct{ l *lookup }

// Resolver starts with no answers.
func (k *KB) Resolver(ctx context.Context) Resolver { return Resolver{k.lookup(ctx)} }

// Deepest finds the last folder on a path that exists, and the names after it.
func (r Resolver) Deepest(target string) (existing entry.Folder, missing []string, err error) {
	from, names, err := r.l.absolute(target)
	if err != nil {
		return entry.Folder{}, nil, err
	}
	for known := len(names); ; known-- {
		folder, err := r.l.folderAt(from, names[:known])
		if !entry.IsNotFound(err) {
			return folder, names[known:], err
		}
	}
}

// File finds a file by its path or id, and takes nothing as a pattern.
func (r Resolver) File(target string) (entry.Entry, error) { return r.l.literal(target, entry.Files) }

// Subfolders lists the folders in a folder.
func (r Resolver) Subfolders(parent entry.Folder) (entry.Listing, error) {
	return r.l.subfolders(parent)
}

// Files lists a folder's own files.
func (r Resolver) Files(folder entry.Folder) (entry.Listing, error) { return r.l.files(folder) }

// CheckTakesFiles fails for a folder that no file can be put into.
func (r Resolver) CheckTakesFiles(folder entry.Folder) error {
	switch {
	case folder.IsRoot():
		return cmp.Or(r.l.options.Guard.MayAddTo(r.l.ctx, ""), errRootHoldsFolders)
	case folder.ID == entry.NoFolder:
		return errMadeUpFolder
	}
	return r.l.options.Guard.MayAddTo(r.l.ctx, folder.ID)
}

// CheckTakesKey fails if the task's scope forbids an upload under this key.
func (r Resolver) CheckTakesKey(folder entry.Folder, key string) error {
	return r.l.options.Guard.MayUpload(r.l.ctx, folder.ID, key)
}

// CheckTakesFolder fails if no subfolder of this name can be made.
func (r Resolver) CheckTakesFolder(parent entry.Folder, name string) error {
	return cmp.Or(r.l.options.Guard.MayAddTo(r.l.ctx, parent.ID), r.l.checkNoFileNamed(parent, name))
}

// CheckMovable fails if the task's scope forbids moving or deleting a folder.
func (r Resolver) CheckMovable(folder entry.Folder) error {
	return r.l.options.Guard.MayChangeFolder(r.l.ctx, folder.ID)
}
