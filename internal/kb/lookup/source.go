package lookup

import (
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/progress"
	"unique-cli/internal/uql"
)

// Source is a knowledge base's server, with what differs between the platform and an embedded one.
type Source struct {
	// Client is behind the Guard if there is one, and logs its writes for the Cache.
	Client api.Platform
	Cache  snapshot.Cache
	// LooseFiles is set when the root can hold files.
	LooseFiles bool
	// PathsNeverLag is set when folderIdPath follows a move at once, as it does in an embedded knowledge base.
	PathsNeverLag bool
	// Unreadable gives the paths of folders whose content the source could not get at. It may be nil.
	Unreadable func() []string
	// Guard is set under a task's scope. It is asked directly only to word a denial, or to give one before a plan runs.
	Guard *scope.Guard
	// Progress and Note tell the user something beside the result. They may be called from any goroutine.
	Progress func(progress.Update)
	Note     func(text string)
}

// FilesIn is the rule for the files in a folder, with or without those below it.
func (s *Source) FilesIn(f entry.Folder, recursive bool) uql.Rule {
	switch {
	case f.ID == entry.NoFolder:
		return uql.Any(uql.Test("folderIdPath", uql.IsNull, nil), uql.Test("folderIdPath", uql.IsEmpty, nil))
	case f.IsRoot() && recursive:
		return uql.Rule{}
	case f.IsRoot() && s.LooseFiles:
		return uql.Test("folderId", uql.Equals, api.LooseFilesID)
	case f.IsRoot():
		return uql.Nothing()
	case recursive:
		return f.Subtree()
	}
	return uql.Test("folderId", uql.Equals, f.ID)
}

// FilesInAny is the rule for the files in any of these folders.
func (s *Source) FilesInAny(folders []entry.Folder, recursive bool) uql.Rule {
	scopes := make([]uql.Rule, len(folders))
	for i, folder := range folders {
		scopes[i] = s.FilesIn(folder, recursive)
	}
	return uql.Any(scopes...)
}

// AllReadable reports that the source could get at every folder.
func (s *Source) AllReadable() bool { return s.UnreadableWithin(entry.Folder{}, true) == nil }

// UnreadableWithin reports an unreadable folder within a selection.
func (s *Source) UnreadableWithin(f entry.Folder, recursive bool) error {
	if s.Unreadable == nil {
		return nil
	}
	for _, path := range s.Unreadable() {
		if path == f.Path() || (recursive && strings.HasPrefix(path, f.Join(""))) {
			return &api.IncompleteError{What: "files", Why: path + " cannot be read"}
		}
	}
	return nil
}
