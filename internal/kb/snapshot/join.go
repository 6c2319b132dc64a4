package snapshot

import (
	"cmp"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

// Part is a folder of a snapshot, with or without all below it.
type Part struct {
	*Snapshot
	Folder    int
	Recursive bool
}

// Join makes one snapshot of several parts, with the root as its top. It is not for the cache,
// since the folders on the way to a part lack their ids and their other content.
func Join(parts []Part) (*Snapshot, error) {
	j := joiner{folders: map[string]api.Folder{}, filesIn: map[string][]*api.File{}, idAt: map[string]string{}, added: map[string]bool{}}
	// A part must find the real folders above it, if another part holds them.
	parts = slices.SortedFunc(slices.Values(parts), func(a, b Part) int { return cmp.Compare(len(a.Path(a.Folder)), len(b.Path(b.Folder))) })
	for _, part := range parts {
		path := part.Path(part.Folder)
		j.add(part, part.Folder, j.folderAt(path[:max(len(path)-1, 0)]))
	}
	return build(Header{}, api.Folder{}, j.folders, j.filesIn)
}

type joiner struct {
	folders map[string]api.Folder
	filesIn map[string][]*api.File
	// idAt gives a folder's id by its path.
	idAt map[string]string
	// added holds the files' ids. Snapshots of different ages may have one file in two folders.
	added map[string]bool
}

func pathKey(names []string) string { return strings.Join(names, "\x00") }

// folderAt gives the id of a path's folder, and makes one up if no part holds it.
func (j joiner) folderAt(path []string) string {
	if len(path) == 0 {
		return ""
	}
	key := pathKey(path)
	if j.idAt[key] == "" {
		j.idAt[key] = key
		j.folders[key] = api.Folder{ID: key, Name: path[len(path)-1], ParentID: j.folderAt(path[:len(path)-1])}
	}
	return j.idAt[key]
}

func (j joiner) add(part Part, number int, parentID string) {
	folder := part.Snapshot.Folder(number)
	if _, known := j.folders[folder.ID]; known {
		return
	}
	path := part.Path(number)
	if len(path) > 0 {
		folder.Name = path[len(path)-1]
	}
	folder.ParentID = parentID
	j.folders[folder.ID] = folder
	j.idAt[pathKey(path)] = folder.ID
	for at, end := part.FileRange(number, false); at < end; at++ {
		if file := part.File(at); file.ID == "" || !j.added[file.ID] {
			j.added[file.ID] = true
			j.filesIn[folder.ID] = append(j.filesIn[folder.ID], file)
		}
	}
	if part.Recursive {
		for child := range part.Subfolders(number) {
			j.add(part, child, folder.ID)
		}
	}
}
