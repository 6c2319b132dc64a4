package dirsync

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// pathNames says which local path stands for which entry of the folder.
type pathNames struct {
	*syncer
	earlier map[placed]string
	claims  transfer.LocalNames
}

// placed is an entry under one name in one directory. After a rename or a move it is another.
type placed struct{ id, name, dir string }

func newPathNames(s *syncer, listingIsWhole bool) pathNames {
	n := pathNames{syncer: s, earlier: map[placed]string{}, claims: transfer.NewLocalNames(s.kb.Note)}
	for _, entry := range s.record.Entries() {
		relative := strings.TrimSuffix(entry.Path, "/")
		n.earlier[placed{entry.ID, entry.Name, path.Dir(relative)}] = path.Base(relative)
		if !listingIsWhole {
			n.claims.Reserve(relative) // its owner may be among what the listing lacks
		}
	}
	return n
}

// paths gives the local path of each entry of a folder, or "" for one that no local file can stand for.
// The names of earlier runs are given out first, so that a newcomer cannot take one away.
func (n pathNames) paths(dir string, entries []entry.Entry) []string {
	paths := make([]string, len(entries))
	given := map[string]bool{}
	siblings := entry.NewListing(entries)
	for i, e := range entries {
		if name := n.earlier[placed{e.ID(), e.Name(), words.Composed(dir)}]; name != "" {
			paths[i] = path.Join(dir, name)
			given[name] = true
			n.claims.Reserve(paths[i])
		}
	}
	for i, e := range entries {
		switch {
		case paths[i] == "" && n.Down:
			paths[i] = filepath.ToSlash(n.claims.Claim(dir, e))
		case paths[i] == "" && !given[words.Composed(e.Name())] && isCounterpart(e, siblings):
			paths[i] = path.Join(dir, e.Name())
		}
		if paths[i] != "" && n.Down {
			paths[i] = n.asOnDisk(paths[i])
		}
	}
	return paths
}

// isCounterpart reports that a local file or directory of the entry's name means this entry.
func isCounterpart(item entry.Entry, siblings entry.Listing) bool {
	name := item.Name()
	if strings.Contains(name, "/") || name == "." || name == ".." {
		return false
	}
	if item.File == nil {
		return true
	}
	namesakes := slices.DeleteFunc(siblings.ShownAs(name), func(e entry.Entry) bool { return e.File == nil || transfer.FromConnector(e.File) })
	return len(namesakes) == 1 && namesakes[0].File == item.File
}
