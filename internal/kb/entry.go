package kb

import (
	"cmp"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/snapshot"
)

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

// Target names this very folder in a selection, whatever its name holds.
func (f Folder) Target() string {
	if f.IsRoot() || f.ID == snapshot.NoFolder {
		return f.Path()
	}
	return f.ID
}

// IsWithin reports a folder that is the other one, or lies below it.
func (f Folder) IsWithin(other Folder) bool { return hasPrefix(f.Names, other.Names) }

// Join gives the path of a name in the folder.
func (f Folder) Join(name string) string { return strings.TrimSuffix(f.Path(), "/") + "/" + name }

// Child gives a subfolder its path.
func (f Folder) Child(child api.Folder) Folder {
	child.Name = cmp.Or(child.Name, child.ID)
	return Folder{Folder: child, Names: append(f.Names[:len(f.Names):len(f.Names)], child.Name)}
}

func noFolder() Folder {
	return Folder{Folder: api.Folder{ID: snapshot.NoFolder, Name: snapshot.NoFolder}, Names: []string{snapshot.NoFolder}, Hidden: true}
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

// parent is the folder that holds the entry, which must not be the root. Only its id and path are known.
func (e Entry) parent() Folder {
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
