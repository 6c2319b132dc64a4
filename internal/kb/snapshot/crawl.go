package snapshot

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/progress"
	"unique-cli/internal/uql"
)

// Scope says what to crawl.
type Scope struct {
	// Root is the zero Folder for the whole knowledge base. Path leads to it.
	Root api.Folder
	Path []string
	// Filter narrows the listing on the server; the caller applies the exact rule.
	Filter uql.Rule
	// AllFolders also finds the folders that hold no file.
	AllFolders bool
	// Thorough also lists each folder's own files. That finds those whose
	// folderIdPath still shows where they were before a move.
	Thorough bool
	// ByOwner keeps a subtree's files without a folder path in the folders that own them.
	ByOwner bool
	// LooseFiles puts the files without a folder path in the root.
	LooseFiles bool
	// Narrowed is set if the client hides files by their folder paths, so that only a listing by folder shows those that lag.
	Narrowed bool
	// Listed, if set, takes the place of the listing of the files.
	Listed *Listing
	Names  Depth
	// Progress is called from any goroutine. It may be nil.
	Progress func(progress.Update)
}

// Depth says which folders need their names. The others are placed by the chains of ids in
// their files, which costs no request. The zero Depth names all.
type Depth struct {
	// Below is the id of the folder where the count starts, or "" for the top of the snapshot.
	Below string
	// Levels counts that folder as 1. With 0 there is no limit.
	Levels int
}

func (s Scope) report(doing string, done, total int) {
	if s.Progress != nil {
		s.Progress(progress.Update{Doing: doing, Done: int64(min(done, total)), Total: int64(total)})
	}
}

// Crawl reads the files and their folders' names. With an *api.IncompleteError
// it returns what it could read.
func Crawl(ctx context.Context, client api.Platform, scope Scope) (*Snapshot, error) {
	header := Header{Taken: time.Now(), Root: scope.Path, AllFolders: scope.AllFolders || scope.Thorough, Thorough: scope.Thorough}
	header.Revised = header.Taken
	if header.AllFolders {
		scope.Names = Depth{}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	names := newFolderNames(ctx, client, scope)
	names.needsEveryListing = scope.AllFolders && !scope.ByOwner
	defer names.pending.Wait()
	if scope.Names.Levels != 1 {
		names.listChildren(scope.Root.ID, header.AllFolders)
	}

	files, err := listFiles(ctx, client, scope, names)
	if !api.Usable(err) {
		cancel()
		return nil, err
	}
	names.allowMore(len(files))
	// If splitting by id did not get past the limit on skip, splitting by folder may.
	short, _ := errors.AsType[*api.IncompleteError](err)
	beyondReach := short != nil && short.Err == nil && short.Want > api.Reach
	if scope.Thorough || beyondReach {
		names.listChildren(scope.Root.ID, true)
		names.pending.Wait()
		more, errMore := filesOwnedBy(ctx, client, names.ids(), scope, files)
		if !api.Usable(errMore) {
			return nil, errMore
		}
		files = append(files, more...)
		if beyondReach {
			short.Got += len(more)
			if short.Got == short.Want {
				err = nil
			}
		}
		err = cmp.Or(err, errMore)
	}

	filesIn := byFolder(files, scope)
	errNames := names.complete(filesIn)
	if !api.Usable(errNames) {
		return nil, errNames
	}
	header.AllFolders = header.AllFolders && (scope.AllFolders || !names.metUnlistable)
	snap, errBuild := build(header, scope.Root, names.withUnnamed(), filesIn)
	if errBuild != nil {
		return nil, errBuild
	}
	if scope.Root.ID != "" {
		snap.Unplaced = filesIn[entry.NoFolder]
		snap.MovedOut = len(files) - snap.Files - len(snap.Unplaced)
	}
	return snap, cmp.Or(err, errNames)
}

func byFolder(files []*api.File, scope Scope) map[string][]*api.File {
	filesIn := map[string][]*api.File{}
	for _, file := range files {
		id := file.FolderID()
		if id == "" && scope.ByOwner && scope.Root.ID != "" {
			id = file.OwnerID
		} else if id == "" && !scope.LooseFiles {
			id = entry.NoFolder
		}
		filesIn[id] = append(filesIn[id], file)
	}
	return filesIn
}

func listFiles(ctx context.Context, client api.Platform, scope Scope, names *folderNames) ([]*api.File, error) {
	query := api.FileQuery{Filter: scope.Filter}
	if scope.Root.ID != "" {
		query.Filter = uql.All(scope.Root.Subtree(), scope.Filter)
	}
	var mu sync.Mutex
	var done, total int
	query.OnPage = func(files []*api.File, listed int) {
		for _, file := range files {
			names.learnChain(file.Chain())
		}
		mu.Lock()
		defer mu.Unlock()
		done += len(files)
		total = max(total, listed)
		scope.report("Listing files", done, total)
	}
	if scope.Listed != nil {
		// The chains would have the parents listed a second time, which the walk has yet to reach.
		names.pending.Wait()
		query.OnPage(scope.Listed.Files, len(scope.Listed.Files))
		return slices.Clone(scope.Listed.Files), scope.Listed.Err
	}
	return client.Files(ctx, query)
}
