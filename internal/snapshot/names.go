package snapshot

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"

	"unique-cli/internal/api"
)

// folderNames finds out about folders while the pages of files still load: one
// listing for each parent, then a look-up for each folder that no listing showed.
type folderNames struct {
	ctx     context.Context
	client  *api.Client
	root    api.Folder
	pending sync.WaitGroup
	// needsEveryListing is set when nothing else would show a folder without files.
	needsEveryListing bool

	mu    sync.Mutex
	known map[string]api.Folder
	// listed holds the parents that were asked for, and whether their descendants were too.
	listed map[string]bool
	// chainParents is what the files say. It places the folders that we may not see.
	chainParents map[string]string
	failure      error
}

func newFolderNames(ctx context.Context, client *api.Client, root api.Folder) *folderNames {
	return &folderNames{
		ctx: ctx, client: client, root: root,
		known: map[string]api.Folder{root.ID: root}, listed: map[string]bool{}, chainParents: map[string]string{},
	}
}

func (n *folderNames) learnChain(chain []string) {
	if n.root.ID != "" {
		at := slices.Index(chain, n.root.ID)
		if at < 0 {
			return
		}
		chain = chain[at+1:]
	}
	parent := n.root.ID
	for _, id := range chain {
		n.mu.Lock()
		_, seen := n.chainParents[id]
		n.chainParents[id] = parent
		n.mu.Unlock()
		if !seen {
			n.listChildren(parent, false)
		}
		parent = id
	}
}

func (n *folderNames) listChildren(parentID string, deep bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if wasDeep, asked := n.listed[parentID]; asked && (wasDeep || !deep) {
		return
	}
	n.listed[parentID] = deep
	n.pending.Go(func() {
		folders, err := n.client.Folders(n.ctx, parentID)
		if deep && n.needsEveryListing && parentID != n.root.ID && api.Hidden(err) && api.StatusOf(err) != http.StatusNotFound {
			err = fmt.Errorf("%s cannot be listed: %s", parentID, err.Error()) // not wrapped: this is no folder that we may not see
		}
		n.record(folders, err)
		for i := 0; deep && i < len(folders); i++ {
			n.listChildren(folders[i].ID, true)
		}
	})
}

func (n *folderNames) record(folders []api.Folder, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !api.Hidden(err) {
		n.failure = cmp.Or(n.failure, err)
	}
	for _, folder := range folders {
		folder.Name = cmp.Or(folder.Name, folder.ID)
		n.known[folder.ID] = folder
	}
}

func (n *folderNames) ids() []string {
	return slices.DeleteFunc(slices.Collect(maps.Keys(n.known)), func(id string) bool { return id == "" })
}

// complete makes sure that every folder with files, and each one above it, is known.
func (n *folderNames) complete(filesIn map[string][]*api.File) error {
	n.pending.Wait()
	if filesIn[NoFolder] != nil {
		n.known[NoFolder] = api.Folder{ID: NoFolder, Name: NoFolder}
	}
	for missing := n.missing(filesIn); len(missing) > 0; missing = n.missing(filesIn) {
		// After a failure the server gets no request for each folder on top.
		ask := n.failure == nil
		for _, id := range missing {
			n.pending.Go(func() { n.lookUp(id, ask) })
		}
		n.pending.Wait()
	}
	if n.failure == nil || n.ctx.Err() != nil || api.StatusOf(n.failure) == http.StatusUnauthorized {
		return cmp.Or(n.ctx.Err(), n.failure)
	}
	return &api.IncompleteError{What: "folder names", Why: n.failure.Error(), Err: n.failure}
}

func (n *folderNames) lookUp(id string, ask bool) {
	folder := api.Folder{ID: id, ParentID: n.chainParents[id]}
	var err error
	if ask {
		var found api.Folder
		if found, err = n.client.FolderByID(n.ctx, id); err == nil {
			folder.Name, folder.ParentID, folder.CreatedAt, folder.UpdatedAt = found.Name, found.ParentID, found.CreatedAt, found.UpdatedAt
		}
	}
	n.record([]api.Folder{folder}, err)
}

// missing climbs from each folder with files, and lists the first unknown id on each way up.
func (n *folderNames) missing(filesIn map[string][]*api.File) []string {
	var missing []string
	climber := map[string]string{"": "", n.root.ID: ""}
	for start := range filesIn {
		for id := start; ; id = n.known[id].ParentID {
			if by, visited := climber[id]; visited {
				if by == start && id != "" { // stale chains can form a circle, which would hide its files
					folder := n.known[id]
					folder.ParentID = n.root.ID
					n.known[id] = folder
				}
				break
			}
			climber[id] = start
			if _, ok := n.known[id]; !ok {
				missing = append(missing, id)
				break
			}
		}
	}
	return missing
}
