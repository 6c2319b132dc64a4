package snapshot

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// complete makes sure that every folder with files, and each one above it, has its place, and its name if that is wanted.
func (n *folderNames) complete(filesIn map[string][]*api.File) error {
	n.pending.Wait()
	if filesIn[entry.NoFolder] != nil {
		n.known[entry.NoFolder] = api.Folder{ID: entry.NoFolder, Name: entry.NoFolder}
	}
	n.listForNames()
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

// listForNames lists the parents of the folders that a cached snapshot has without their names.
func (n *folderNames) listForNames() {
	var parents []string
	for id, parent := range n.chainParents {
		if !n.isKnown(id) && id != n.scope.Names.Below && n.isWithinDepth(id) {
			parents = append(parents, parent)
		}
	}
	for _, parent := range parents {
		n.listChildren(parent, false)
	}
	n.pending.Wait()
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
	n.mu.Lock()
	defer n.mu.Unlock()
	n.metHidden = n.metHidden || api.Hidden(err)
}

// missing climbs from each folder with files, and lists the first folder on each way up that must be looked up.
func (n *folderNames) missing(filesIn map[string][]*api.File) []string {
	var missing []string
	// The path down to the folder that is shown needs its names too.
	onPath := map[string]bool{}
	for id := n.scope.Names.Below; id != "" && !onPath[id]; id, _ = n.parentOf(id) {
		onPath[id] = true
	}
	// reachedFrom holds, for each folder passed so far, the folder where that climb began.
	reachedFrom := map[string]string{"": "", n.root.ID: ""}
	for start := range filesIn {
		for id := start; ; id, _ = n.parentOf(id) {
			if origin, visited := reachedFrom[id]; visited {
				if origin == start && id != "" { // stale chains can form a circle, which would hide its files
					n.putAtTop(id)
				}
				break
			}
			reachedFrom[id] = start
			_, isPlaced := n.parentOf(id)
			if !n.isKnown(id) && (!isPlaced || n.disputed[id] || onPath[id] || n.isWithinDepth(id)) {
				missing = append(missing, id)
				break
			}
		}
	}
	return missing
}

func (n *folderNames) putAtTop(id string) {
	n.chainParents[id] = n.root.ID
	if folder, known := n.known[id]; known {
		folder.ParentID = n.root.ID
		n.known[id] = folder
	}
}

// withUnnamed gives the known folders, and with an empty name those that only a chain places.
func (n *folderNames) withUnnamed() map[string]api.Folder {
	folders := maps.Clone(n.known)
	for id, parent := range n.chainParents {
		if !n.isKnown(id) && !n.isWithinDepth(id) {
			folders[id] = api.Folder{ID: id, ParentID: parent}
		}
	}
	return folders
}
