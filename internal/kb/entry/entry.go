// Package entry is the files and folders of a knowledge base with their paths, and the one rule for matching a name.
package entry

import (
	"cmp"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

// NoFolder is the name and the id of the made-up folder for files without a folder path.
const NoFolder = "_no_folder_path"

// Folder is a folder with its path. The zero Folder is the root.
type Folder struct {
	api.Folder
	// Names lead from the root to it. A name may hold a slash.
	Names []string
	// Hidden is set when this user sees files below it, but not the folder.
	Hidden bool
	// Outside is set for a current folder beyond the task's scope, of which only the typed path is known.
	Outside bool
}

// Path is the absolute path.
func (f Folder) Path() string { return "/" + strings.Join(f.Names, "/") }

// IsRoot reports the top of the knowledge base.
func (f Folder) IsRoot() bool { return len(f.Names) == 0 }

// IsWithin reports a folder that is the other one, or lies below it.
func (f Folder) IsWithin(other Folder) bool { return HasPrefix(f.Names, other.Names) }

// Join gives the path of a name in the folder.
func (f Folder) Join(name string) string { return strings.TrimSuffix(f.Path(), "/") + "/" + name }

// Child gives a subfolder its path.
func (f Folder) Child(child api.Folder) Folder {
	child.Name = cmp.Or(child.Name, child.ID)
	return Folder{Folder: child, Names: append(f.Names[:len(f.Names):len(f.Names)], child.Name)}
}

// Unplaced is the made-up folder for files without a folder path.
func Unplaced() Folder {
	return Folder{Folder: api.Folder{ID: NoFolder, Name: NoFolder}, Names: []string{NoFolder}, Hidden: true}
}

// Entry is a folder, or a file in that folder.
type Entry struct {
	Folder Folder
	File   *api.File
}

// ID is the scope id or the content id.
func (e Entry) ID() string {
	if e.File != nil {
		return e.File.ID
	}
	return e.Folder.ID
}

// Name is the last part of the path.
func (e Entry) Name() string {
	if e.File != nil {
		return e.File.Name()
	}
	return e.Folder.Name
}

// Path is the absolute path.
func (e Entry) Path() string {
	if e.File != nil {
		return e.Folder.Join(e.File.Name())
	}
	return e.Folder.Path()
}

// Parent is the folder that holds the entry, which must not be the root. Only its id and path are known.
func (e Entry) Parent() Folder {
	if e.File != nil {
		return e.Folder
	}
	return Folder{Folder: api.Folder{ID: e.Folder.ParentID}, Names: e.Folder.Names[:len(e.Folder.Names)-1]}
}

// IDsOf gives the entries' ids, in their order.
func IDsOf(entries []Entry) []string {
	ids := make([]string, len(entries))
	for i, entry := range entries {
		ids[i] = entry.ID()
	}
	return ids
}

// HasPrefix reports a path that is the other one, or lies below it.
func HasPrefix(names, prefix []string) bool {
	return len(names) >= len(prefix) && slices.Equal(names[:len(prefix)], prefix)
}

// Keep gives the wanted entries in a list of their own.
func Keep(entries []Entry, wanted func(Entry) bool) []Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !wanted(e) })
}

// DistinctByPath orders files by path, and those with one path by id. It gives each file once.
func DistinctByPath(files []Entry) []Entry {
	paths := make(map[string]string, len(files))
	var distinct []Entry
	for _, file := range files {
		if _, seen := paths[file.ID()]; !seen {
			paths[file.ID()] = file.Path()
			distinct = append(distinct, file)
		}
	}
	slices.SortFunc(distinct, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(paths[a.ID()], paths[b.ID()]), cmp.Compare(a.ID(), b.ID()))
	})
	return distinct
}

// DistinctFolders gives each folder once.
func DistinctFolders(folders []Folder) (distinct []Folder) {
	for _, folder := range folders {
		if !slices.ContainsFunc(distinct, func(f Folder) bool { return f.ID == folder.ID }) {
			distinct = append(distinct, folder)
		}
	}
	return distinct
}
