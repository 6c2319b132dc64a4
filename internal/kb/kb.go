// Package kb is the knowledge base as a person sees it: a current folder, paths
// in place of ids, and selecting, searching, moving and labelling files.
package kb

import (
	"context"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/progress"
	"unique-cli/internal/uql"
)

// Options hold what differs between the platform and an embedded knowledge base.
type Options struct {
	Cache snapshot.Cache
	// LooseFiles is set when the root can hold files.
	LooseFiles bool
	// Unreadable gives the paths of folders whose content the source could not get at. It may be nil.
	Unreadable func() []string
	// Guard is set under a task's scope, and is then also the client. It is asked
	// directly only to word a denial, or to give one before a plan runs.
	Guard *scope.Guard
	// InShell is set at the prompt and in a script, where one command goes on with the results of another.
	InShell bool
	// ReadOnly is the reason that changes are refused, if they are.
	ReadOnly error
	// Progress and Note may be called from any goroutine.
	Progress func(progress.Update)
	Note     func(text string)
}

// KB is one person's place in a knowledge base. It outlives a command.
type KB struct {
	client        api.Platform
	options       Options
	cwd, previous entry.Folder
	hits          []string
	// spots is empty, or has one for each of the hits.
	spots []Spot
	// hasListed tells an empty list of results from none.
	hasListed bool
	refresher snapshot.Refresher
}

// New starts at the root.
func New(client api.Platform, options Options) *KB {
	if options.Progress == nil {
		options.Progress = func(progress.Update) {}
	}
	if options.Note == nil {
		options.Note = func(string) {}
	}
	client = options.Cache.Watch(client, func(err error) {
		options.Note("the cached snapshot could not be marked as old, so use --refresh: " + err.Error())
	})
	return &KB{client: client, options: options}
}

// Client is the server, behind the guard of the task's scope if there is one.
func (k *KB) Client() api.Platform { return k.client }

// Guard is nil without a task's scope.
func (k *KB) Guard() *scope.Guard { return k.options.Guard }

// Note tells the user something beside the result.
func (k *KB) Note(text string) { k.options.Note(text) }

// Progress tells the user how far a long job has come.
func (k *KB) Progress(update progress.Update) { k.options.Progress(update) }

// Cwd is the current folder.
func (k *KB) Cwd() entry.Folder { return k.cwd }

// Cd changes the current folder; "-" goes back to the one before.
func (k *KB) Cd(ctx context.Context, target string) error {
	folder := k.previous
	if target != "-" {
		var err error
		folder, err = k.Folder(ctx, target)
		if scope.IsDenied(err) {
			folder = entry.Folder{Names: follow(k.cwd.Names, target), Outside: true}
		} else if err != nil {
			return err
		}
	}
	k.Enter(folder)
	return nil
}

// Enter makes a folder that has been found already the current one.
func (k *KB) Enter(folder entry.Folder) { k.previous, k.cwd = k.cwd, folder }

// filesIn is the rule for the files in a folder, with or without those below it.
func (k *KB) filesIn(f entry.Folder, recursive bool) uql.Rule {
	switch {
	case f.ID == entry.NoFolder:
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

// AllReadable reports that the source could get at every folder.
func (k *KB) AllReadable() bool { return k.unreadableWithin(entry.Folder{}, true) == nil }

// unreadableWithin reports an unreadable folder within a selection.
func (k *KB) unreadableWithin(f entry.Folder, recursive bool) error {
	if k.options.Unreadable == nil {
		return nil
	}
	for _, path := range k.options.Unreadable() {
		if path == f.Path() || (recursive && strings.HasPrefix(path, f.Join(""))) {
			return &api.IncompleteError{What: "files", Why: path + " cannot be read"}
		}
	}
	return nil
}
