package kb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/uql"
)

// lookup asks the server about folders and files, each question once. It lives
// for one command, so that its answers are never old.
type lookup struct {
	*KB
	ctx                context.Context
	matching           entry.Matching
	byID, byPath       memo[api.Folder]
	folders, fileLists memo[entry.Listing]
	// The rows are the server's answers as they came, free of any path that we gave them.
	folderLists memo[[]api.Folder]
	queries     memo[[]*api.File]
	fileInfos   memo[*api.File]
	// readsOnly is set in a readingLookup.
	readsOnly bool
	// memory is nil, and nothing is asked ahead, except in a readingLookup.
	memory *memory
	// ahead counts the requests that were started on a guess, and namesAhead those for the paths of hits.
	ahead, namesAhead sync.WaitGroup
	// cachedFolders is read once, however many targets are missing.
	cachedFolders memo[folderPaths]
}

func (k *KB) lookup(ctx context.Context) *lookup { return &lookup{KB: k, ctx: ctx} }

func byName(a, b entry.Entry) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.ID(), b.ID()))
}

func (l *lookup) subfolders(parent entry.Folder) (entry.Listing, error) {
	return l.folders.get(parent.ID, func() (entry.Listing, error) {
		if parent.ID == entry.NoFolder {
			return entry.Listing{}, nil
		}
		folders, err := l.folderRows(parent.ID)
		if parent.Hidden && api.Hidden(err) {
			err = nil
		}
		entries := make([]entry.Entry, len(folders))
		for i, folder := range folders {
			entries[i] = entry.Entry{Folder: parent.Child(folder)}
		}
		slices.SortFunc(entries, byName)
		return entry.NewListing(entries), err
	})
}

func (l *lookup) files(folder entry.Folder) (entry.Listing, error) {
	return l.fileLists.get(folder.ID, func() (entry.Listing, error) {
		query := api.FileQuery{ParentID: folder.ID}
		if folder.IsRoot() || folder.Hidden {
			query = api.FileQuery{Filter: l.filesIn(folder, false)}
		}
		files, err := l.fileRows(query)
		err = cmp.Or(err, l.unreadableWithin(folder, false))
		var entries []entry.Entry
		for _, file := range files {
			if folder.ID != entry.NoFolder || file.FolderID() == "" {
				entries = append(entries, entry.Entry{Folder: folder, File: file})
			}
		}
		slices.SortFunc(entries, byName)
		return entry.NewListing(entries), err
	})
}

// contents lists a folder's subfolders and its files, as far as kind wants them.
func (l *lookup) contents(folder entry.Folder, kind entry.Kind) (folders, files entry.Listing, err error) {
	var errFolders error
	var both sync.WaitGroup
	if kind != entry.Files {
		both.Go(func() { folders, errFolders = l.subfolders(folder) })
	}
	if kind != entry.Folders {
		files, err = l.files(folder)
	}
	both.Wait()
	if !api.Usable(errFolders) || err == nil {
		err = errFolders
	}
	return folders, files, err
}

func (l *lookup) folderInfo(id string) (api.Folder, error) {
	folder, err := l.byID.get(id, func() (api.Folder, error) { return l.client.FolderByID(l.ctx, id) })
	if err == nil {
		l.memory.see(folder, false)
	}
	return folder, err
}

func (l *lookup) folderByPath(path string) (api.Folder, error) {
	return l.byPath.get(path, func() (api.Folder, error) {
		folder, err := l.client.FolderByPath(l.ctx, path)
		if err == nil {
			l.learn(folder)
		}
		return folder, err
	})
}

func (l *lookup) folderRows(parentID string) ([]api.Folder, error) {
	return l.folderLists.get(parentID, func() ([]api.Folder, error) {
		folders, err := l.client.Folders(l.ctx, parentID)
		for _, folder := range folders {
			l.learn(folder)
		}
		return folders, err
	})
}

func (l *lookup) fileRows(query api.FileQuery) ([]*api.File, error) {
	return l.queries.get(query.ParentID+query.Filter.String(), func() ([]*api.File, error) { return l.client.Files(l.ctx, query) })
}

// learn saves asking by id for a folder that came with another answer.
func (l *lookup) learn(folder api.Folder) {
	l.byID.offer(folder.ID, folder)
	l.memory.see(folder, false)
}

// climb finds a folder's path. The chain of a file below it places the folders
// that this user may not see, which are named by their ids.
func (l *lookup) climb(id string, chain []string) (entry.Folder, error) {
	var upwards []entry.Folder
	for id != "" && !slices.ContainsFunc(upwards, func(f entry.Folder) bool { return f.ID == id }) {
		if len(upwards) >= api.MaxFolderDepth {
			return entry.Folder{}, fmt.Errorf("the server puts %s more than %d folders deep", upwards[0].ID, api.MaxFolderDepth)
		}
		info, err := l.folderInfo(id)
		if api.Hidden(err) || scope.IsDenied(err) {
			info = api.Folder{ID: id}
			if at := slices.Index(chain, id); at > 0 {
				info.ParentID = chain[at-1]
			}
		} else if err != nil {
			return entry.Folder{}, err
		}
		upwards = append(upwards, entry.Folder{Folder: info, Hidden: err != nil})
		id = info.ParentID
	}
	var folder entry.Folder
	for _, step := range slices.Backward(upwards) {
		folder = folder.Child(step.Folder)
		folder.Hidden = step.Hidden
	}
	return folder, nil
}

func (l *lookup) folderWithID(id string) (entry.Folder, error) {
	_, err := l.folderInfo(id)
	if scope.IsDenied(err) {
		return entry.Folder{}, err
	}
	if !api.Hidden(err) {
		return l.climb(id, nil)
	}
	// A folder that we may not see is still a place, if we see files below it.
	files, _, err := l.client.SomeFiles(l.ctx, api.FileQuery{Filter: uql.Test("folderIdPath", uql.Contains, id)})
	for _, file := range files {
		if slices.Contains(file.Chain(), id) {
			return l.climb(id, file.Chain())
		}
	}
	if err != nil {
		return entry.Folder{}, err
	}
	return entry.Folder{}, &entry.NotFoundError{Kind: entry.Folders, Name: id}
}

// FolderOf finds the folder that holds a file, with its path.
func (k *KB) FolderOf(ctx context.Context, file *api.File) (entry.Folder, error) {
	return k.lookup(ctx).folderOf(file)
}

func (l *lookup) folderOf(file *api.File) (entry.Folder, error) {
	switch id := file.FolderID(); {
	case id != "":
		return l.climb(id, file.Chain())
	case l.options.LooseFiles:
		return entry.Folder{}, nil
	}
	return entry.Unplaced(), nil
}
