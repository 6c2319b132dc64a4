// Package lookup asks the server about folders and files, each question once, and may start requests early on a guess.
package lookup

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

// Lookup lives for one command, so that its answers are never old. It is safe for concurrent use.
type Lookup struct {
	source             *Source
	ctx                context.Context
	byID, byPath       Memo[api.Folder]
	folders, fileLists Memo[entry.Listing]
	// The rows are the server's answers as they came, free of any path that we gave them.
	folderLists Memo[[]api.Folder]
	queries     Memo[[]*api.File]
	fileInfos   Memo[*api.File]
	// memory is nil unless the Lookup prefetches.
	memory *memory
	// prefetches counts the requests that were started on a guess, and namePrefetches those for the paths of hits.
	prefetches, namePrefetches sync.WaitGroup
}

// New starts with no answers.
func New(ctx context.Context, source *Source) *Lookup { return &Lookup{source: source, ctx: ctx} }

func byName(a, b entry.Entry) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.ID(), b.ID()))
}

// Subfolders lists the folders in a folder.
func (l *Lookup) Subfolders(parent entry.Folder) (entry.Listing, error) {
	return l.folders.Get(parent.ID, func() (entry.Listing, error) {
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

// Files lists a folder's own files.
func (l *Lookup) Files(folder entry.Folder) (entry.Listing, error) {
	return l.fileLists.Get(folder.ID, func() (entry.Listing, error) {
		query := api.FileQuery{ParentID: folder.ID}
		if folder.IsRoot() || folder.Hidden {
			query = api.FileQuery{Filter: l.source.FilesIn(folder, false)}
		}
		files, err := l.FileRows(query)
		err = cmp.Or(err, l.source.UnreadableWithin(folder, false))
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

// Contents lists a folder's subfolders and its files, as far as kind wants them.
func (l *Lookup) Contents(folder entry.Folder, kind entry.Kind) (folders, files entry.Listing, err error) {
	var errFolders error
	var both sync.WaitGroup
	if kind != entry.Files {
		both.Go(func() { folders, errFolders = l.Subfolders(folder) })
	}
	if kind != entry.Folders {
		files, err = l.Files(folder)
	}
	both.Wait()
	if !api.Usable(errFolders) || err == nil {
		err = errFolders
	}
	return folders, files, err
}

// FolderInfo asks for a folder by its id.
func (l *Lookup) FolderInfo(id string) (api.Folder, error) {
	folder, err := l.byID.Get(id, func() (api.Folder, error) { return l.source.Client.FolderByID(l.ctx, id) })
	if err == nil {
		l.memory.see(folder, false)
	}
	return folder, err
}

// FolderByPath asks for a folder by its path, which the server may match in any case.
func (l *Lookup) FolderByPath(path string) (api.Folder, error) {
	return l.byPath.Get(path, func() (api.Folder, error) {
		folder, err := l.source.Client.FolderByPath(l.ctx, path)
		if err == nil {
			l.learn(folder)
		}
		return folder, err
	})
}

func (l *Lookup) folderRows(parentID string) ([]api.Folder, error) {
	return l.folderLists.Get(parentID, func() ([]api.Folder, error) {
		folders, err := l.source.Client.Folders(l.ctx, parentID)
		for _, folder := range folders {
			l.learn(folder)
		}
		return folders, err
	})
}

// FileRows lists the files that a query selects.
func (l *Lookup) FileRows(query api.FileQuery) ([]*api.File, error) {
	return l.queries.Get(query.ParentID+query.Filter.String(), func() ([]*api.File, error) { return l.source.Client.Files(l.ctx, query) })
}

// learn saves asking by id for a folder that came with another answer.
func (l *Lookup) learn(folder api.Folder) {
	l.byID.offer(folder.ID, folder)
	l.memory.see(folder, false)
}

// Climb finds a folder's path. The chain of a file below it places the folders
// that this user may not see, which are named by their ids.
func (l *Lookup) Climb(id string, chain []string) (entry.Folder, error) {
	var upwards []entry.Folder
	for id != "" && !slices.ContainsFunc(upwards, func(f entry.Folder) bool { return f.ID == id }) {
		if len(upwards) >= api.MaxFolderDepth {
			return entry.Folder{}, fmt.Errorf("the server puts %s more than %d folders deep", upwards[0].ID, api.MaxFolderDepth)
		}
		info, err := l.FolderInfo(id)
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

// FolderWithID finds a folder with its path.
func (l *Lookup) FolderWithID(id string) (entry.Folder, error) {
	_, err := l.FolderInfo(id)
	if scope.IsDenied(err) {
		return entry.Folder{}, err
	}
	if !api.Hidden(err) {
		return l.Climb(id, nil)
	}
	// A folder that we may not see is still a place, if we see files below it.
	files, _, err := l.source.Client.SomeFiles(l.ctx, api.FileQuery{Filter: uql.Test("folderIdPath", uql.Contains, id)})
	for _, file := range files {
		if slices.Contains(file.Chain(), id) {
			return l.Climb(id, file.Chain())
		}
	}
	if err != nil {
		return entry.Folder{}, err
	}
	return entry.Folder{}, &entry.NotFoundError{Kind: entry.Folders, Name: id}
}

// FolderOf finds the folder that holds a file, with its path.
func (l *Lookup) FolderOf(file *api.File) (entry.Folder, error) {
	switch id := file.FolderID(); {
	case id != "":
		return l.Climb(id, file.Chain())
	case l.source.LooseFiles:
		return entry.Folder{}, nil
	}
	return entry.Unplaced(), nil
}

// FileWithID finds a file with its folder.
func (l *Lookup) FileWithID(id string) (entry.Entry, error) {
	file, err := l.fileInfos.Get(id, func() (*api.File, error) { return l.source.Client.FileByID(l.ctx, id) })
	if err != nil && !api.NotFound(err) {
		return entry.Entry{}, err
	}
	if file == nil {
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: id}
	}
	folder, err := l.FolderOf(file)
	return entry.Entry{Folder: folder, File: file}, err
}

// LearnFiles asks about many files in each request. It leaves a file that does not come to be asked for by itself.
func (l *Lookup) LearnFiles(ids []string) (chains [][]string) {
	batches, _ := api.Each(slices.Collect(slices.Chunk(ids, api.IDsPerListing)), func(batch []string) ([]*api.File, error) {
		files, _, err := l.source.Client.SomeFiles(l.ctx, api.ByIDs(batch))
		return files, err
	})
	for _, file := range slices.Concat(batches...) {
		l.fileInfos.offer(file.ID, file)
		chains = append(chains, file.Chain())
	}
	return chains
}
