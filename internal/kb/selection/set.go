package selection

import (
	"slices"
	"strings"

	"unique-cli/internal/kb/entry"
)

// Set is some files and folders that a selection keeps to. An empty Set selects nothing, and nil is no limit.
type Set struct {
	files   []entry.Entry
	folders []entry.Folder
	// The two maps hold the same, by id and by pathKey.
	hasFile, hasFolder map[string]bool
	// short is an *api.IncompleteError if some targets named nothing.
	short error
}

// NewSet gives each file once. short is an *api.IncompleteError if some targets named nothing, or else nil.
func NewSet(entries []entry.Entry, short error) *Set {
	s := &Set{short: short, hasFile: map[string]bool{}, hasFolder: map[string]bool{}}
	for _, e := range entries {
		switch {
		case e.File == nil:
			s.hasFolder[pathKey(e.Folder.Names)] = true
			s.folders = append(s.folders, e.Folder)
		case !s.hasFile[e.ID()]:
			s.hasFile[e.ID()] = true
			s.files = append(s.files, e)
		}
	}
	return s
}

func pathKey(names []string) string { return strings.Join(names, "\x00") }

// IsEmpty reports a set that selects nothing.
func (s *Set) IsEmpty() bool { return s != nil && len(s.files)+len(s.folders) == 0 }

// Holds reports a file that is in the set, or in or below one of its folders.
func (s *Set) Holds(file entry.Entry) bool {
	return s == nil || s.hasFile[file.ID()] || s.Covers(file.Folder)
}

// Short gives an *api.IncompleteError if some of the set's targets named nothing.
func (s *Set) Short() error {
	if s == nil {
		return nil
	}
	return s.short
}

// Covers reports a folder that is one of the set's, or lies below one.
func (s *Set) Covers(folder entry.Folder) bool {
	for depth := 0; depth <= len(folder.Names) && len(s.folders) > 0; depth++ {
		if s.hasFolder[pathKey(folder.Names[:depth])] {
			return true
		}
	}
	return false
}

// IsWithin reports whether all of the set lies in or below a folder.
func (s *Set) IsWithin(top entry.Folder) bool {
	return !slices.ContainsFunc(s.files, func(e entry.Entry) bool { return !e.Folder.IsWithin(top) }) &&
		!slices.ContainsFunc(s.folders, func(f entry.Folder) bool { return !f.IsWithin(top) })
}

// Among gives the part of the set that lies in these folders, as whole folders and as single files.
func (s *Set) Among(given []entry.Folder, recursive bool) (folders []entry.Folder, files []entry.Entry) {
	isInside := func(folder entry.Folder) bool {
		return slices.ContainsFunc(given, func(g entry.Folder) bool { return folder.ID == g.ID || (recursive && folder.IsWithin(g)) })
	}
	for _, folder := range slices.Concat(s.folders, given) {
		if isInside(folder) && s.Covers(folder) {
			folders = append(folders, folder)
		}
	}
	return entry.DistinctFolders(folders), entry.Keep(s.files, func(e entry.Entry) bool { return isInside(e.Folder) })
}

// HasFile reports a file that the set names by itself.
func (s *Set) HasFile(id string) bool { return s.hasFile[id] }

// HasFolder reports a folder that the set names by itself.
func (s *Set) HasFolder(folder entry.Folder) bool { return s.hasFolder[pathKey(folder.Names)] }

// HasFolders reports that the set names any folder.
func (s *Set) HasFolders() bool { return len(s.folders) > 0 }
