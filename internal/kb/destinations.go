package kb

import (
	"cmp"
	"context"
	"errors"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
)

// Destinations finds the places that a change goes to, and checks that they can take it.
// It asks the server each question once, so it must not outlive one plan.
type Destinations struct {
	*resolve.Resolver
	ctx context.Context
	kb  *KB
}

// Destinations starts with no answers.
func (k *KB) Destinations(ctx context.Context) Destinations {
	return Destinations{Resolver: k.Place.Resolver(ctx, resolve.ToChange), ctx: ctx, kb: k}
}

var errRootHoldsFolders = errors.New("the root holds folders only: name a folder, or cd into one")

// CheckTakesFiles fails for a folder that no file can be put into.
func (d Destinations) CheckTakesFiles(folder entry.Folder) error {
	switch {
	case folder.IsRoot():
		return cmp.Or(d.kb.Place.Guard.MayAddTo(d.ctx, ""), errRootHoldsFolders)
	case folder.ID == entry.NoFolder:
		return errMadeUpFolder
	}
	return d.kb.Place.Guard.MayAddTo(d.ctx, folder.ID)
}

// CheckTakesKey fails if the task's scope forbids an upload under this key.
func (d Destinations) CheckTakesKey(folder entry.Folder, key string) error {
	return d.kb.Place.Guard.MayUpload(d.ctx, folder.ID, key)
}

// CheckTakesFolder fails if no subfolder of this name can be made.
func (d Destinations) CheckTakesFolder(parent entry.Folder, name string) error {
	return cmp.Or(d.kb.Place.Guard.MayAddTo(d.ctx, parent.ID), d.checkNoFileNamed(parent, name))
}

// CheckMovable fails if the task's scope forbids moving or deleting a folder.
func (d Destinations) CheckMovable(folder entry.Folder) error {
	return d.kb.Place.Guard.MayChangeFolder(d.ctx, folder.ID)
}
