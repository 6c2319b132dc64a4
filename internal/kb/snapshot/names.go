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

// spareFolders is how many folders a crawl accepts on top of one for each file.
// It ends the crawl of a server that invents subfolders.
const spareFolders = 50_000

// folderNames finds out about folders while the pages of files still load: one
// listing for each parent, then a look-up for each folder that no listing showed.
type folderNames struct {
	ctx     context.Context
	client  api.Platform
	root    api.Folder
	pending sync.WaitGroup
	// turns holds a token for each listing under way, so that the others can still be called off.
	turns chan struct{}
	// needsEveryListing is set when nothing else would show a folder without files.
	needsEveryListing bool

	mu    sync.Mutex
	known map[string]api.Folder
	// listed holds the parents that were asked for, and whether their descendants were too.
	listed map[string]bool
	// chainParents holds each folder's parent according to folderIdPath. It places the folders that this user may not see.
	chainParents map[string]string
	failure      error
	// allowed is how many folders may be known. The listings that would go past it wait in postponed.
	allowed   int
	postponed []func()
}

func newFolderNames(ctx context.Context, client api.Platform, root api.Folder) *folderNames {
	return &folderNames{
		ctx: ctx, client: client, root: root, turns: make(chan struct{}, api.MaxInFlight), allowed: spareFolders,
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

// listChildren starts to list a folder's subfolders, and with deep all below them.
func (n *folderNames) listChildren(parentID string, deep bool) { n.startListing(parentID, deep, 0) }

func (n *folderNames) startListing(parentID string, deep bool, depth int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if wasDeep, asked := n.listed[parentID]; asked && (wasDeep || !deep) {
		return
	}
	n.listed[parentID] = deep
	if depth > api.MaxFolderDepth {
		n.failure = cmp.Or(n.failure, fmt.Errorf("the server lists folders more than %d levels deep", api.MaxFolderDepth))
		return
	}
	n.pending.Go(func() { n.list(parentID, deep, depth) })
}

func (n *folderNames) list(parentID string, deep bool, depth int) {
	n.turns <- struct{}{}
	defer func() { <-n.turns }()
	if n.postponeIfFull(func() { n.list(parentID, deep, depth) }) {
		return
	}
	folders, err := n.client.Folders(n.ctx, parentID)
	if deep && n.needsEveryListing && parentID != n.root.ID && api.Hidden(err) && api.StatusOf(err) != http.StatusNotFound {
		// Not wrapped: record would pass over it as a folder that this user may not see.
		err = fmt.Errorf("%s cannot be listed: %s", parentID, err.Error())
	}
	folders = n.withoutCircles(folders)
	n.record(folders, err)
	if deep {
		for _, folder := range folders {
			n.startListing(folder.ID, true, depth+1)
		}
	}
}

func (n *folderNames) postponeIfFull(listing func()) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	full := len(n.known) > n.allowed
	if full {
		n.postponed = append(n.postponed, listing)
	}
	return full
}

// allowMore raises the limit on folders, and takes up the listings that waited for that.
func (n *folderNames) allowMore(count int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.allowed += count
	for _, listing := range n.postponed {
		n.pending.Go(listing)
	}
	n.postponed = nil
}

// withoutCircles drops the folders that are listed below themselves. They would cut their branch off the tree.
func (n *folderNames) withoutCircles(folders []api.Folder) []api.Folder {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.DeleteFunc(folders, func(folder api.Folder) bool {
		above := folder.ParentID
		for depth := 0; above != "" && above != folder.ID && depth < api.MaxFolderDepth; depth++ {
			above = n.known[above].ParentID
		}
		if above == folder.ID {
			n.failure = cmp.Or(n.failure, fmt.Errorf("the server lists the folder %s inside itself", folder.ID))
		}
		return above == folder.ID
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
	if len(n.postponed) > 0 {
		n.failure = cmp.Or(n.failure, fmt.Errorf("the server still listed new folders after %d", n.allowed))
	}
	for depth := 0; ; depth++ {
		missing := n.missing(filesIn)
		if len(missing) == 0 {
			break
		}
		if depth > api.MaxFolderDepth {
			n.failure = cmp.Or(n.failure, fmt.Errorf("the server names parents more than %d levels up", api.MaxFolderDepth))
		}
		// After a failure, spare the server a request for every folder. They are shown by their ids.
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
			folder = found
			folder.ID = id // complete waits for this id, whatever the reply calls it
		}
	}
	n.record([]api.Folder{folder}, err)
}

// missing climbs from each folder with files, and lists the first unknown id on each way up.
func (n *folderNames) missing(filesIn map[string][]*api.File) []string {
	var missing []string
	// reachedFrom holds, for each folder passed so far, the folder where that climb began.
	reachedFrom := map[string]string{"": "", n.root.ID: ""}
	for start := range filesIn {
		for id := start; ; id = n.known[id].ParentID {
			if origin, visited := reachedFrom[id]; visited {
				if origin == start && id != "" { // stale chains can form a circle, which would hide its files
					folder := n.known[id]
					folder.ParentID = n.root.ID
					n.known[id] = folder
				}
				break
			}
			reachedFrom[id] = start
			if _, ok := n.known[id]; !ok {
				missing = append(missing, id)
				break
			}
		}
	}
	return missing
}
