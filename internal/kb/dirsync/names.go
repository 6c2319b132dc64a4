package kb

import (
	"path"
	"path/filepath"
	"strings"
)

// syncNames says which local path stands for which entry of the folder.
type syncNames struct {
	*syncer
	earlier map[placed]string
	claims  localNames
}

// placed is an entry under one name in one directory. After a rename or a move it is another.
type placed struct{ id, name, dir string }

func newSyncNames(s *syncer, listingIsWhole bool) syncNames {
	n := syncNames{syncer: s, earlier: map[placed]string{}, claims: localNames{taken: map[string]bool{}, note: s.options.Note}}
	for _, entry := range s.record.Entries() {
		relative := strings.TrimSuffix(entry.Path, "/")
		n.earlier[placed{entry.ID, entry.Name, path.Dir(relative)}] = path.Base(relative)
		if !listingIsWhole {
			n.claims.reserve(relative) // its owner may be among what the listing lacks
		}
	}
	return n
}

// paths gives the local path of each entry of a folder, or "" for one that no local file can stand for.
// The names of earlier runs are given out first, so that a newcomer cannot take one away.
func (n syncNames) paths(dir string, entries []Entry) []string {
	paths := make([]string, len(entries))
	given := map[string]bool{}
	siblings := newListing(entries)
	for i, entry := range entries {
		if name := n.earlier[placed{entry.ID(), entry.Name(), composed(dir)}]; name != "" {
			paths[i] = path.Join(dir, name)
			given[name] = true
			n.claims.reserve(paths[i])
		}
	}
	for i, entry := range entries {
		switch {
		case paths[i] == "" && n.Down:
			paths[i] = filepath.ToSlash(n.claims.claim(dir, entry))
		case paths[i] == "" && !given[composed(entry.Name())] && isCounterpart(entry, siblings):
			paths[i] = path.Join(dir, entry.Name())
		}
		if paths[i] != "" && n.Down {
			paths[i] = n.asOnDisk(paths[i])
		}
	}
	return paths
}

// isCounterpart reports that a local file or directory of the entry's name means this entry.
func isCounterpart(entry Entry, siblings listing) bool {
	name := entry.Name()
	if strings.Contains(name, "/") || name == "." || name == ".." {
		return false
	}
	if entry.File == nil {
		return true
	}
	namesakes := keep(siblings.shownAs(name), func(e Entry) bool { return e.File != nil && !fromConnector(e.File) })
	return len(namesakes) == 1 && namesakes[0].File == entry.File
}
