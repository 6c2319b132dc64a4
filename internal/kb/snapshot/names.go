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
	scope   Scope
	pending sync.WaitGroup
	// slots holds a token for each listing under way, so that the others can still be called off.
	slots chan struct{}
	// needsEveryListing is set when nothing else would show a folder without files.
	needsEveryListing bool

	mu    sync.Mutex
	known map[string]api.Folder
	// listed holds the parents that were asked for, and whether their descendants were too.
	listed map[string]bool
	// chainParents holds each folder's parent according to folderIdPath. It places the folders that this user may not see.
	chainParents map[string]string
	// disputed holds the folders that two chains place differently, as they do during a move.
	disputed map[string]bool
	// metHidden is set once a folder could not be looked up.
	metHidden bool
	// metUnlistable is set once a folder's subfolders could not be listed.
	metUnlistable bool
	// answered counts the listings that have ended. It is reported once the files are there.
	answered int
	hasFiles bool
	failure  error
	// allowed is how many folders may be known. The listings that would go past it wait in postponed.
	allowed   int
	postponed []func()
}

func newFolderNames(ctx context.Context, client api.Platform, scope Scope) *folderNames {
	root := scope.Root
	scope.Names.Below = cmp.Or(scope.Names.Below, root.ID)
	return &folderNames{
		ctx: ctx, client: client, root: root, scope: scope, slots: make(chan struct{}, api.MaxInFlight), allowed: spareFolders,
		known: map[string]api.Folder{root.ID: root}, listed: map[string]bool{}, chainParents: map[string]string{}, disputed: map[string]bool{},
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
		before, seen := n.chainParents[id]
		n.chainParents[id] = parent
		if seen && before != parent {
			n.disputed[id] = true
		}
		isWanted := !seen && !n.isKnown(id) && n.isWithinDepth(id)
		n.mu.Unlock()
		if isWanted {
			n.listChildren(parent, false)
		}
		parent = id
	}
}

func (n *folderNames) isKnown(id string) bool {
	_, known := n.known[id]
	return known
}

// parentOf prefers the server's word to a chain, which may lag.
func (n *folderNames) parentOf(id string) (parent string, found bool) {
	if folder, known := n.known[id]; known {
		return folder.ParentID, true
	}
	parent, found = n.chainParents[id]
	return parent, found
}

func (n *folderNames) isWithinDepth(id string) bool {
	depth := n.scope.Names
	if depth.Below == n.root.ID && depth.Levels == 0 {
		return true
	}
	found := true
	for level := 1; found && level <= cmp.Or(depth.Levels, api.MaxFolderDepth); level++ {
		if id == depth.Below {
			return true
		}
		if id == n.root.ID {
			break
		}
		id, found = n.parentOf(id)
	}
	return false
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
	n.slots <- struct{}{}
	defer func() { <-n.slots }()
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
	n.countAnswer(err)
	if deep {
		for _, folder := range folders {
			n.startListing(folder.ID, true, depth+1)
		}
	}
}

func (n *folderNames) countAnswer(err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.metUnlistable = n.metUnlistable || err != nil
	n.answered++
	if n.hasFiles {
		n.scope.report("Listing folders", n.answered, len(n.listed))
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
	n.hasFiles = true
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
