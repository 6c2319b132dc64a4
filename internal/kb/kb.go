// Package kb is the knowledge base as a person sees it: a current folder, paths
// in place of ids, and selecting, searching and changing files.
package kb

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/progress"
	"unique-cli/internal/snapshot"
	"unique-cli/internal/uql"
)

// Options hold what differs between the platform and an embedded knowledge base.
type Options struct {
	Cache snapshot.Cache
	// JournalDir keeps the record of metadata changes.
	JournalDir string
	// LooseFiles is set when the root can hold files.
	LooseFiles bool
	// Unreadable gives the paths of folders whose content the source could not get at. It may be nil.
	Unreadable func() []string
	// ReadOnly is the reason that changes are refused, if they are.
	ReadOnly error
	// Progress and Note may be called from any goroutine.
	Progress func(progress.Update)
	Note     func(text string)
}

// KB is one person's place in a knowledge base. It outlives a command.
type KB struct {
	client        *api.Client
	options       Options
	cwd, previous Folder
	hits          []string
}

// New starts at the root.
func New(client *api.Client, options Options) *KB {
	if options.Progress == nil {
		options.Progress = func(progress.Update) {}
	}
	if options.Note == nil {
		options.Note = func(string) {}
	}
	return &KB{client: client, options: options}
}

// Client is for the routes that have nothing to do with folders and files.
func (k *KB) Client() *api.Client { return k.client }

// Cwd is the current folder.
func (k *KB) Cwd() Folder { return k.cwd }

// Cd changes the current folder; "-" goes back to the one before.
func (k *KB) Cd(ctx context.Context, target string) error {
	folder := k.previous
	if target != "-" {
		var err error
		if folder, err = k.Folder(ctx, target); err != nil {
			return err
		}
	}
	k.previous, k.cwd = k.cwd, folder
	return nil
}

// Remember makes these file ids the targets %1, %2 and so on.
func (k *KB) Remember(fileIDs []string) { k.hits = fileIDs }

// hit gives the id that a target such as %2 stands for, or "" for any other target.
func (k *KB) hit(target string) (string, error) {
	digits, marked := strings.CutPrefix(target, "%")
	number, err := strconv.ParseUint(digits, 10, 31)
	switch {
	case !marked || err != nil:
		return "", nil //nolint:nilerr // it is a name
	case number < 1 || int(number) > len(k.hits):
		return "", &NotFoundError{Kind: "hit", Name: target, Hint: fmt.Sprintf("the last search or find here had %d", len(k.hits))}
	}
	return k.hits[number-1], nil
}

// Folder is a folder with its path. The zero Folder is the root.
type Folder struct {
	api.Folder
	// Names lead from the root to it. A name may hold a slash.
	Names []string
	// Hidden is set when this user sees files below it, but not the folder.
	Hidden bool
}

// Path is the absolute path.
func (f Folder) Path() string { return "/" + strings.Join(f.Names, "/") }

// IsRoot reports the top of the knowledge base.
func (f Folder) IsRoot() bool { return len(f.Names) == 0 }

func (f Folder) join(name string) string { return strings.TrimSuffix(f.Path(), "/") + "/" + name }

func (f Folder) child(child api.Folder) Folder {
	child.Name = cmp.Or(child.Name, child.ID)
	return Folder{Folder: child, Names: append(f.Names[:len(f.Names):len(f.Names)], child.Name)}
}

func noFolder() Folder {
	return Folder{Folder: api.Folder{ID: snapshot.NoFolder, Name: snapshot.NoFolder}, Names: []string{snapshot.NoFolder}, Hidden: true}
}

// scope is the rule for the files in a folder, with or without those below it.
func (k *KB) scope(f Folder, recursive bool) uql.Rule {
	switch {
	case f.ID == snapshot.NoFolder:
		return uql.Any(uql.Test("folderIdPath", uql.IsNull, nil), uql.Test("folderIdPath", uql.IsEmpty, nil))
	case f.IsRoot() && recursive:
		return uql.Rule{}
	case f.IsRoot() && k.options.LooseFiles:
		return uql.Test("folderId", uql.Equals, api.LooseFilesID)
	case f.IsRoot():
		return uql.Nothing()
	case recursive:
		return f.Subtree()
	}
	return uql.Test("folderId", uql.Equals, f.ID)
}

// unreadableWithin reports an unreadable folder within a selection.
func (k *KB) unreadableWithin(f Folder, recursive bool) error {
	if k.options.Unreadable == nil {
		return nil
	}
	for _, path := range k.options.Unreadable() {
		if path == f.Path() || (recursive && strings.HasPrefix(path, f.join(""))) {
			return &api.IncompleteError{What: "files", Why: path + " cannot be read"}
		}
	}
	return nil
}

// Entry is a folder, or a file in that folder.
type Entry struct {
	Folder Folder
	File   *api.File
}

// ID is the scope id or the content id.
func (e Entry) ID() string {
	if e.File != nil {
		return e.File.ID
	}
	return e.Folder.ID
}

// Name is the last part of the path.
func (e Entry) Name() string {
	if e.File != nil {
		return e.File.Name()
	}
	return e.Folder.Name
}

// Path is the absolute path.
func (e Entry) Path() string {
	if e.File != nil {
		return e.Folder.join(e.File.Name())
	}
	return e.Folder.Path()
}
