package snapshot

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/uql"
)

// errNeedsCrawl is for a change that a snapshot cannot follow.
var errNeedsCrawl = errors.New("the snapshot must be taken anew")

// revision is a snapshot taken apart, to be put together again with newer answers.
type revision struct {
	*folderNames
	header  Header
	touched map[touch]bool
	files   map[string]*api.File
	// gone holds deleted folders, and made those that must be kept though they hold no file.
	gone, made []string
}

// Revise asks the server about what our own writes have touched, and for the names that scope wants.
// s must have been opened with its metadata. After an error, only a crawl will do.
func (s *Snapshot) Revise(ctx context.Context, client api.Platform, scope Scope) (*Snapshot, error) {
	if s.isCheaperToCrawl() {
		return nil, errNeedsCrawl
	}
	ctx, cancel := context.WithCancel(ctx)
	scope.Root = s.Folder(0)
	r := revision{folderNames: newFolderNames(ctx, client, scope), header: s.Header, touched: s.touched, files: make(map[string]*api.File, s.Files)}
	defer r.pending.Wait()
	defer cancel()
	for number := 1; number < s.folderIDs.Len(); number++ {
		switch folder := s.Folder(number); {
		case folder.Name == "":
			r.chainParents[folder.ID] = folder.ParentID
		case folder.ID != entry.NoFolder:
			r.known[folder.ID] = folder
		}
	}
	for file := range s.Files {
		r.files[s.ID(file)] = s.File(file)
	}
	r.allowMore(len(r.known) + s.Files)
	if err := r.follow(); err != nil {
		return nil, err
	}
	r.header.Revised = cmp.Or(s.checked, s.Revised)

	filesIn := byFolder(slices.Collect(maps.Values(r.files)), scope)
	for _, id := range r.made {
		if filesIn[id] == nil {
			filesIn[id] = []*api.File{}
		}
	}
	maps.DeleteFunc(filesIn, func(id string, _ []*api.File) bool { return r.isInGoneFolder(id) })
	if err := r.complete(filesIn); err != nil {
		return nil, err
	}
	// The folder may as well have been deleted, with the files that we still have.
	if r.metHidden {
		return nil, errNeedsCrawl
	}
	return build(r.header, scope.Root, r.withUnnamed(), filesIn)
}

// isCheaperToCrawl is true for a small folder after many writes, which were mostly elsewhere.
func (s *Snapshot) isCheaperToCrawl() bool {
	const requestsPerFolder = 2
	toCrawl := 1 + s.Files/api.MaxTake + requestsPerFolder*s.folderIDs.Len()
	return len(s.Root) > 0 && len(s.touched)/api.IDsPerListing > toCrawl
}

func (r *revision) follow() error {
	var folders []touch
	var fileIDs []string
	var queries []api.FileQuery
	for t := range r.touched {
		switch t.Kind {
		case fileDeleted:
			delete(r.files, t.ID)
		case fileChanged, fileMoved:
			if !r.touched[touch{fileDeleted, t.ID}] {
				fileIDs = append(fileIDs, t.ID)
			}
		case filesAdded:
			queries = append(queries, api.FileQuery{ParentID: t.ID})
		case folderMade:
			r.made = append(r.made, t.ID)
		case folderMoved:
			// Its files have new folder paths in their metadata.
			queries = append(queries, api.FileQuery{Filter: uql.Test("folderIdPath", uql.Contains, t.ID)})
			folders = append(folders, t)
		case folderRenamed, folderDeleted:
			folders = append(folders, t)
		default:
			return errNeedsCrawl
		}
	}
	// Without all folders, a new one counts only once it holds a file.
	r.header.AllFolders = r.header.AllFolders && !slices.Contains(r.made, "")
	if !r.header.AllFolders {
		r.made = nil
	}
	if err := r.askAboutFolders(folders); err != nil {
		return err
	}
	return r.askAboutFiles(fileIDs, queries)
}

func (r *revision) askAboutFolders(touched []touch) error {
	for _, t := range touched {
		// Any other folder may be above the snapshot's own, or have been moved in with all that it holds.
		if _, isInside := r.parentOf(t.ID); r.root.ID != "" && (!isInside || t.ID == r.root.ID) {
			return errNeedsCrawl
		}
	}
	folders, errs := api.Each(touched, func(t touch) (api.Folder, error) { return r.client.FolderByID(r.ctx, t.ID) })
	for i, t := range touched {
		switch {
		case api.NotFound(errs[i]):
			r.gone = append(r.gone, t.ID)
			delete(r.known, t.ID)
			delete(r.chainParents, t.ID)
		case errs[i] != nil:
			return errs[i]
		case t.Kind == folderDeleted: // it may have lost any part of what it held
			return errNeedsCrawl
		default:
			r.record(folders[i:i+1], nil)
		}
	}
	return nil
}

func (r *revision) askAboutFiles(ids []string, queries []api.FileQuery) error {
	for batch := range slices.Chunk(ids, api.IDsPerListing) {
		queries = append(queries, api.ByIDs(batch))
	}
	lists, errs := api.Each(queries, func(q api.FileQuery) ([]*api.File, error) { return r.client.Files(r.ctx, q) })
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	found := slices.Concat(lists...)
	isListed := map[string]bool{}
	for _, file := range found {
		isListed[file.ID] = true
	}
	// A filter cannot find a file whose metadata has not been stamped yet.
	unlisted := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return isListed[id] })
	singles, errs := api.Each(unlisted, func(id string) (*api.File, error) { return r.client.FileByID(r.ctx, id) })
	for _, id := range ids {
		delete(r.files, id)
	}
	for _, file := range append(found, singles...) {
		if file != nil && r.mayBeInside(file) {
			r.files[file.ID] = file
			r.learnChain(file.Chain())
		}
	}
	r.pending.Wait()
	return cmp.Or(errs...)
}

// mayBeInside spares the look-ups for a file elsewhere. The chain of a moved file cannot be trusted.
func (r *revision) mayBeInside(file *api.File) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, isPlaced := r.parentOf(file.FolderID())
	return r.root.ID == "" || isPlaced || slices.Contains(file.Chain(), r.root.ID) || r.touched[touch{fileMoved, file.ID}]
}

func (r *revision) isInGoneFolder(id string) bool {
	for depth := 0; len(r.gone) > 0 && id != "" && depth < api.MaxFolderDepth; depth++ {
		if slices.Contains(r.gone, id) {
			return true
		}
		id, _ = r.parentOf(id)
	}
	return false
}
