package scope

import (
	"context"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// FolderByPath denies a folder that is neither inside nor on the way there.
func (g *Guard) FolderByPath(ctx context.Context, path string) (api.Folder, error) {
	folder, err := g.server.FolderByPath(ctx, path)
	if err != nil {
		return folder, err
	}
	g.known().folders.set(folder.ID, folder)
	return g.show(ctx, folder, path)
}

// FolderByID is FolderByPath for an id.
func (g *Guard) FolderByID(ctx context.Context, id string) (api.Folder, error) {
	folder, err := g.folder(ctx, id)
	if err != nil {
		return folder, g.denyUnchecked(ctx, id, err)
	}
	if folder.ID == "" {
		return g.server.FolderByID(ctx, id) // for its error
	}
	return g.show(ctx, folder, id)
}

func (g *Guard) show(ctx context.Context, folder api.Folder, askedAs string) (api.Folder, error) {
	visible, err := g.isVisible(ctx, folder.ID)
	switch {
	case err != nil:
		return api.Folder{}, g.denyUnchecked(ctx, askedAs, err)
	case !visible:
		return api.Folder{}, g.Deny(ctx, "%s is outside", askedAs)
	}
	return folder, nil
}

// Folders leaves out those that are neither inside nor on the way there.
func (g *Guard) Folders(ctx context.Context, parentID string) (shown []api.Folder, err error) {
	folders, incomplete := g.server.Folders(ctx, parentID)
	for _, folder := range folders {
		g.known().folders.set(folder.ID, folder)
		visible, err := g.isVisible(ctx, folder.ID)
		if err != nil {
			return nil, g.denyUnchecked(ctx, "a folder", err)
		}
		if visible {
			shown = append(shown, folder)
		}
	}
	return shown, incomplete
}

// FileByID denies a file that is outside. So it does for one that is missing, which must look the same.
func (g *Guard) FileByID(ctx context.Context, id string) (*api.File, error) {
	file, err := g.server.FileByID(ctx, id)
	if g.scope.belongsToChat(id) {
		return file, err
	}
	inside := false
	if err == nil && file != nil {
		inside, err = g.isInside(ctx, file)
	}
	switch {
	case err != nil:
		return nil, g.denyUnchecked(ctx, id, err)
	case !inside:
		return nil, g.Deny(ctx, "%s is outside", id)
	}
	return file, nil
}

func (g *Guard) mayRead(ctx context.Context, fileID string) error {
	if g.known().inside.has(fileID) || g.scope.belongsToChat(fileID) {
		return nil
	}
	_, err := g.FileByID(ctx, fileID)
	return err
}

// narrow adds the scope to a listing. The platform takes no filter beside a parentId.
func (g *Guard) narrow(ctx context.Context, q api.FileQuery) api.FileQuery {
	if q.ParentID == "" {
		q.Filter = uql.All(g.filter(ctx), q.Filter)
	}
	if onPage := q.OnPage; onPage != nil {
		q.OnPage = func(files []*api.File, total int) {
			inside, _ := g.admit(ctx, files) // the whole listing is judged again, with its error
			onPage(inside, total)
		}
	}
	return q
}

// Files leaves out those that are outside.
func (g *Guard) Files(ctx context.Context, q api.FileQuery) ([]*api.File, error) {
	files, incomplete := g.server.Files(ctx, g.narrow(ctx, q))
	inside, err := g.admit(ctx, files)
	if err != nil {
		return nil, err
	}
	return inside, incomplete
}

// SomeFiles leaves out those that are outside.
func (g *Guard) SomeFiles(ctx context.Context, q api.FileQuery) ([]*api.File, int, error) {
	q = g.narrow(ctx, q)
	if q.Filter.SelectsNone() {
		return nil, 0, nil
	}
	files, total, err := g.server.SomeFiles(ctx, q)
	if err != nil {
		return nil, 0, err
	}
	inside, err := g.admit(ctx, files)
	return inside, total - (len(files) - len(inside)), err
}

// Search sends the scope with the query, and then judges each hit's file, because the server goes by a path that may lag.
func (g *Guard) Search(ctx context.Context, q api.SearchQuery) ([]api.Hit, error) {
	isOther := func(id string) bool { return !slices.Contains(g.scope.uploads, id) }
	if onlyUploads := q.ChatOnly && len(q.FileIDs) > 0 && !slices.ContainsFunc(q.FileIDs, isOther); !onlyUploads {
		q.Filter = uql.All(g.filter(ctx), q.Filter)
	}
	if q.Filter.SelectsNone() {
		return nil, nil
	}
	hits, err := g.server.Search(ctx, q)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, hit := range hits {
		if !g.scope.belongsToChat(hit.ID) && !g.known().inside.has(hit.ID) {
			ids = append(ids, hit.ID)
		}
	}
	if err := g.judgeFiles(ctx, distinct(ids)); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(hits, func(hit api.Hit) bool { return !g.scope.belongsToChat(hit.ID) && !g.known().inside.has(hit.ID) }), nil
}

// judgeFiles looks files up, many in one request, so that the facts have those that are inside.
func (g *Guard) judgeFiles(ctx context.Context, ids []string) error {
	var asking errgroup.Group
	for batch := range slices.Chunk(ids, api.IDsPerListing) {
		asking.Go(func() error {
			files, _, _ := g.server.SomeFiles(ctx, api.ByIDs(batch)) // what it lacks is asked for below
			for _, id := range batch {
				if slices.ContainsFunc(files, func(f *api.File) bool { return f.ID == id }) {
					continue
				}
				file, err := g.server.FileByID(ctx, id)
				if err != nil && !api.Hidden(err) {
					return g.denyUnchecked(ctx, "a hit", err)
				}
				if file != nil {
					files = append(files, file)
				}
			}
			_, err := g.admit(ctx, files)
			return err
		})
	}
	return asking.Wait()
}

// IndexedText denies a file that is outside.
func (g *Guard) IndexedText(ctx context.Context, id string) (api.Indexed, error) {
	byID, err := g.IndexedTexts(ctx, []string{id})
	return byID[id], err
}

// IndexedTexts denies all if one file is outside.
func (g *Guard) IndexedTexts(ctx context.Context, ids []string) (map[string]api.Indexed, error) {
	for _, id := range ids {
		if err := g.mayRead(ctx, id); err != nil {
			return nil, err
		}
	}
	return g.server.IndexedTexts(ctx, ids)
}

func (g *Guard) mayDownload(ctx context.Context, file *api.File) error {
	if file.IsVersion {
		return g.MayRestore(ctx)
	}
	return g.mayRead(ctx, file.ID)
}

// Download denies a file that is outside, and any version.
func (g *Guard) Download(ctx context.Context, file *api.File, receive func(io.Reader) error) error {
	if err := g.mayDownload(ctx, file); err != nil {
		return err
	}
	return g.server.Download(ctx, file, receive)
}

// DownloadAnySize denies what Download does.
func (g *Guard) DownloadAnySize(ctx context.Context, file *api.File, receive func(io.Reader) error) error {
	if err := g.mayDownload(ctx, file); err != nil {
		return err
	}
	return g.server.DownloadAnySize(ctx, file, receive)
}

// Versions denies a file that is outside.
func (g *Guard) Versions(ctx context.Context, id string, skip, take int) ([]api.Version, bool, error) {
	if err := g.mayRead(ctx, id); err != nil {
		return nil, false, err
	}
	return g.server.Versions(ctx, id, skip, take)
}

// FindVersion is always denied, as RestoreVersion is.
func (g *Guard) FindVersion(ctx context.Context, _ string) (*api.File, error) {
	return nil, g.MayRestore(ctx)
}
