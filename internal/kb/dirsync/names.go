package dirsync

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// pathNames says which local path stands for which entry of the folder.
type pathNames struct {
	naming  naming
	earlier map[namedEntry]string
	claims  transfer.LocalNames
}

// namedEntry is an entry under one name in one directory. After a rename or a move it is another.
type namedEntry struct{ id, name, dir string }

// naming completes the local paths of a folder's entries. It gets "" for each that no earlier run has named.
type naming func(dir string, entries []entry.Entry, paths []string, claims transfer.LocalNames)

func newPathNames(recorded []record.Entry, listingIsWhole bool, naming naming, note func(string)) pathNames {
	n := pathNames{naming: naming, earlier: map[namedEntry]string{}, claims: transfer.NewLocalNames(note)}
	for _, entry := range recorded {
		relative := strings.TrimSuffix(entry.Path, "/")
		n.earlier[namedEntry{entry.ID, entry.Name, path.Dir(relative)}] = path.Base(relative)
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
	for i, e := range entries {
		if name := n.earlier[namedEntry{e.ID(), e.Name(), words.Composed(dir)}]; name != "" {
			paths[i] = path.Join(dir, name)
			n.claims.Reserve(paths[i])
		}
	}
	n.naming(dir, entries, paths, n.claims)
	return paths
}

// serverNames is for an upload. An entry has its own name as its path, or no path at all.
func serverNames(dir string, entries []entry.Entry, paths []string, _ transfer.LocalNames) {
	given := map[string]bool{}
	for _, earlier := range paths {
		given[path.Base(earlier)] = true
	}
	siblings := entry.NewListing(entries)
	for i, e := range entries {
		if paths[i] == "" && !given[words.Composed(e.Name())] && isCounterpart(e, siblings) {
			paths[i] = path.Join(dir, e.Name())
		}
	}
}

// diskNames is for a download. Every entry gets a path that the disk can hold, spelled as the disk has it.
func diskNames(local *localSide) naming {
	return func(dir string, entries []entry.Entry, paths []string, claims transfer.LocalNames) {
		for i, e := range entries {
			if paths[i] == "" {
				paths[i] = filepath.ToSlash(claims.Claim(dir, e))
			}
			if paths[i] != "" {
				paths[i] = local.asOnDisk(paths[i])
			}
		}
	}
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
