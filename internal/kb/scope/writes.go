package scope

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

// The May methods give the verdict that a write will get, so that a dry run can show it.
// The nil Guard allows everything.

// MayChangeFile denies a file that is outside, or that belongs to the chat.
func (g *Guard) MayChangeFile(ctx context.Context, id string) error {
	switch {
	case g == nil:
		return nil
	case g.scope.belongsToChat(id):
		return g.Deny(ctx, "%s belongs to the chat, and may only be read", id)
	}
	return g.mayRead(ctx, id)
}

// MayAddTo denies a folder that is not inside, also one that is on the way there. The root is "".
func (g *Guard) MayAddTo(ctx context.Context, folderID string) error {
	if g == nil {
		return nil
	}
	line, err := g.lineage(ctx, folderID)
	switch {
	case err != nil:
		return g.denyUnchecked(ctx, folderID, err)
	case !g.scope.holdsFolder(line):
		return g.Deny(ctx, "that folder is outside")
	}
	return nil
}

// MayChangeFolder also denies a folder that holds something outside, which would be moved or deleted with it.
func (g *Guard) MayChangeFolder(ctx context.Context, id string) error {
	if err := g.MayAddTo(ctx, id); err != nil || !g.IsRule() {
		return err
	}
	for _, forbidden := range g.scope.excluded {
		line, err := g.lineage(ctx, forbidden)
		if err != nil {
			return g.denyUnchecked(ctx, id, err)
		}
		if slices.Contains(line.ids, id) {
			return g.Deny(ctx, "that folder holds a folder that is outside")
		}
	}
	folder, err := g.folder(ctx, id)
	if err != nil {
		return g.denyUnchecked(ctx, id, err)
	}
	folder.ID = id
	// The second listing has the files that were just moved here, whose path still lags.
	for _, q := range []api.FileQuery{{Filter: folder.Subtree()}, {ParentID: id}} {
		files, err := g.server.Files(ctx, q)
		if err != nil {
			return g.denyUnchecked(ctx, id, err)
		}
		inside, err := g.admit(ctx, files)
		if err != nil || len(inside) < len(files) {
			return cmp.Or(err, g.Deny(ctx, "that folder holds files that are outside"))
		}
	}
	return nil
}

// MayUpload also denies a key that would overwrite a file outside.
func (g *Guard) MayUpload(ctx context.Context, folderID, key string) error {
	if err := g.MayAddTo(ctx, folderID); err != nil {
		return err
	}
	return g.MayTakeName(ctx, folderID, key)
}

// MayTakeName denies a name that a file outside has in the folder.
func (g *Guard) MayTakeName(ctx context.Context, folderID, name string) error {
	if !g.IsRule() || !strings.HasPrefix(folderID, api.FolderPrefix) {
		return nil
	}
	err := g.known().once("files in "+folderID, func() error {
		_, err := g.Files(ctx, api.FileQuery{ParentID: folderID})
		return err
	})
	switch {
	case err != nil:
		return g.denyUnchecked(ctx, folderID, err)
	case g.known().withheld.has(placeOf(folderID, name)):
		return g.Deny(ctx, "that name is taken by a file that is outside")
	}
	return nil
}

// MayRestore always denies, because a version's id does not tell which file it belongs to.
func (g *Guard) MayRestore(ctx context.Context) error {
	if g == nil {
		return nil
	}
	return g.Deny(ctx, "a version cannot be shown to be inside")
}

// CreateFolder needs the parent to be inside.
func (g *Guard) CreateFolder(ctx context.Context, parentID string, names []string) (api.Folder, error) {
	if err := g.MayAddTo(ctx, parentID); err != nil {
		return api.Folder{}, err
	}
	return g.server.CreateFolder(ctx, parentID, names)
}

// UpdateFolder needs the folder, and any new parent, to be inside.
func (g *Guard) UpdateFolder(ctx context.Context, id string, update api.FolderUpdate) (api.Folder, error) {
	err := g.MayChangeFolder(ctx, id)
	if err == nil && update.ParentID != "" {
		err = g.MayAddTo(ctx, update.ParentID.Text())
	}
	if err != nil {
		return api.Folder{}, err
	}
	return g.server.UpdateFolder(ctx, id, update)
}

// DeleteFolder needs the folder, and all that it holds, to be inside.
func (g *Guard) DeleteFolder(ctx context.Context, id string, recursive bool) error {
	if err := g.MayChangeFolder(ctx, id); err != nil {
		return err
	}
	return g.server.DeleteFolder(ctx, id, recursive)
}

// Upload needs the folder to be inside. The command may then follow the new file, even if the rule does not hold for it.
func (g *Guard) Upload(ctx context.Context, u api.Upload) (api.File, error) {
	if err := g.MayUpload(ctx, u.FolderID, u.Key); err != nil {
		return api.File{}, err
	}
	file, err := g.server.Upload(ctx, u)
	g.known().inside.set(file.ID, true)
	return file, err
}

// UpdateFile needs the file, and any new folder, to be inside.
func (g *Guard) UpdateFile(ctx context.Context, id string, update api.FileUpdate) error {
	err := g.MayChangeFile(ctx, id)
	if err == nil && update.OwnerID != "" {
		err = g.MayAddTo(ctx, update.OwnerID)
	}
	if err != nil {
		return err
	}
	return g.server.UpdateFile(ctx, id, update)
}

// DeleteFile needs the file to be inside.
func (g *Guard) DeleteFile(ctx context.Context, id string) error {
	if err := g.MayChangeFile(ctx, id); err != nil {
		return err
	}
	return g.server.DeleteFile(ctx, id)
}

// Reingest needs the file to be inside.
func (g *Guard) Reingest(ctx context.Context, id string) error {
	if err := g.MayChangeFile(ctx, id); err != nil {
		return err
	}
	return g.server.Reingest(ctx, id)
}

// RestoreVersion is always denied.
func (g *Guard) RestoreVersion(ctx context.Context, _ string) (*api.File, error) {
	return nil, g.MayRestore(ctx)
}
