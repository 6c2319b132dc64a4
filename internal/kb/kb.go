// Package kb wires up a knowledge base as a person sees it, and plans the changes to its files and folders.
package kb

import (
	"context"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/progress"
)

// KB is one person's place in a knowledge base. It outlives a command, and must be closed.
type KB struct {
	Place   *resolve.Place
	Catalog *catalog.Catalog
	// readOnly is the reason that changes are refused, if they are.
	readOnly error
	previous entry.Folder
}

// Options hold what differs between the platform and an embedded knowledge base. lookup.Source explains the others.
type Options struct {
	Cache         snapshot.Cache
	LooseFiles    bool
	PathsNeverLag bool
	Unreadable    func() []string
	Guard         *scope.Guard
	Progress      func(progress.Update)
	Note          func(text string)
	// ReadOnly is the reason that changes are refused, if they are.
	ReadOnly error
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
	place := &resolve.Place{Source: &lookup.Source{
		Client: client, Cache: options.Cache, LooseFiles: options.LooseFiles, Unreadable: options.Unreadable,
		PathsNeverLag: options.PathsNeverLag, Guard: options.Guard, Progress: options.Progress, Note: options.Note,
	}}
	return &KB{Place: place, Catalog: catalog.New(place), readOnly: options.ReadOnly}
}

// Close ends the work in the background.
func (k *KB) Close() { k.Catalog.Close() }

// Client is the server, behind the guard of the task's scope if there is one.
func (k *KB) Client() api.Platform { return k.Place.Client }

// Note tells the user something beside the result.
func (k *KB) Note(text string) { k.Place.Note(text) }

// Progress tells the user how far a long job has come.
func (k *KB) Progress(update progress.Update) { k.Place.Progress(update) }

// Cd changes the current folder; "-" goes back to the one before.
func (k *KB) Cd(ctx context.Context, t target.Target) error {
	folder := k.previous
	if t.Text != "-" {
		var err error
		folder, err = k.Place.Folder(ctx, t)
		if scope.IsDenied(err) {
			folder = entry.Folder{Names: t.Names(k.Place.Cwd.Names), Outside: true}
		} else if err != nil {
			return err
		}
	}
	k.Enter(folder)
	return nil
}

// Enter makes a folder that has been found already the current one.
func (k *KB) Enter(folder entry.Folder) { k.previous, k.Place.Cwd = k.Place.Cwd, folder }
