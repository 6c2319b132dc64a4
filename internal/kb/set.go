package kb

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/text/words"
)

// manyPlaces is the number of folders, or of ids, from which one snapshot costs less than asking for each.
const manyPlaces = 300

// Set is some files and folders that a selection keeps to. An empty Set selects nothing, and nil is no limit.
type Set struct {
	files   []entry.Entry
	folders []entry.Folder
	// The two maps hold the same, by id and by pathKey.
	hasFile, hasFolder map[string]bool
	// short is an *api.IncompleteError if some targets named nothing.
	short error
}

// SetOptions say how the targets of a set are resolved.
type SetOptions struct {
	// Changes and Deletes are set by the commands that do so. They get no guesses, and no snapshot.
	Changes, Deletes bool
	// Fresh allows a cached snapshot.
	Fresh Freshness
}

// NewSet resolves targets. If only some name nothing, whatever uses the set gives an *api.IncompleteError.
func (k *KB) NewSet(ctx context.Context, targets []Target, options SetOptions) (*Set, error) {
	targets, misses := k.spreadAll(ctx, targets)
	if len(misses) > 0 {
		return nil, misses[0].Err
	}
	var entries []entry.Entry
	l := k.lookup(ctx)
	if options.Deletes {
		l.matching = entry.Exact
	}
	l.readsOnly = !options.Changes
	if l.readsOnly {
		entries, targets = k.fromSnapshot(ctx, targets, options.Fresh)
	}
	if len(targets) > 0 && options.Fresh.Offline && k.options.Cache.Dir != "" {
		return nil, fmt.Errorf("no cached snapshot has %s: run the command without --offline", targets[0].Text)
	}
	found, misses := l.targets(targets, entry.Either)
	set := newSet(append(entries, found...))
	switch {
	case len(misses) == 0:
	case set.IsEmpty() || ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), misses[0].Err)
	default:
		why := fmt.Sprintf("%s of --in failed; the first is %s: %v", words.Count(len(misses), "target"), misses[0].Target, misses[0].Err)
		set.short = &api.IncompleteError{What: "files", Why: why}
	}
	return set, nil
}

func newSet(entries []entry.Entry) *Set {
	s := &Set{hasFile: map[string]bool{}, hasFolder: map[string]bool{}}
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

// fromSnapshot resolves ids and exact paths from a snapshot, where that is needed or cheaper. It gives back the other targets.
func (k *KB) fromSnapshot(ctx context.Context, targets []Target, fresh Freshness) (entries []entry.Entry, rest []Target) {
	keys := make([]string, len(targets))
	parents := map[string]bool{}
	ids := 0
	for i, target := range targets {
		keys[i], _ = k.fileID(target.Text)
		if keys[i] != "" {
			ids++
			continue
		}
		keys[i] = target.Text
		if !strings.HasPrefix(target.Text, "/") {
			keys[i] = k.cwd.Join(target.Text)
		}
		parents[path.Dir(keys[i])] = true
	}
	if !fresh.Offline && len(parents) < manyPlaces && (ids < manyPlaces || fresh.MaxAge == 0) {
		return nil, targets
	}
	fresh.Need = snapshot.Metadata
	fresh.quiet = true
	fresh.Levels = 0
	view, err := k.View(ctx, Selection{Folders: []string{"/"}}, fresh)
	if err != nil && fresh.Offline {
		view, err = k.View(ctx, Selection{}, fresh)
	}
	if err != nil {
		return nil, targets
	}
	known := view.byIDAndPath()
	for i, target := range targets {
		if found := known[keys[i]]; len(found) == 1 {
			entries = append(entries, found[0])
		} else {
			rest = append(rest, target)
		}
	}
	return entries, rest
}

func (v *View) byIDAndPath() map[string][]entry.Entry {
	known := map[string][]entry.Entry{}
	for file := range v.Entries() {
		known[file.ID()] = []entry.Entry{file}
		known[file.Path()] = append(known[file.Path()], file)
	}
	for folders := []int{v.folder}; len(folders) > 0 && v.folder != unseenFolder; {
		folder := entry.Entry{Folder: v.Folder(folders[0])}
		known[folder.Path()] = append(known[folder.Path()], folder)
		folders = slices.AppendSeq(folders[1:], v.snap.Subfolders(folders[0]))
	}
	return known
}

// IsEmpty reports a set that selects nothing.
func (s *Set) IsEmpty() bool { return s != nil && len(s.files)+len(s.folders) == 0 }

// Holds reports a file that is in the set, or in or below one of its folders.
func (s *Set) Holds(file entry.Entry) bool {
	return s == nil || s.hasFile[file.ID()] || s.covers(file.Folder)
}

// Short gives an *api.IncompleteError if some of the set's targets named nothing.
func (s *Set) Short() error {
	if s == nil {
		return nil
	}
	return s.short
}

func (s *Set) covers(folder entry.Folder) bool {
	for depth := 0; depth <= len(folder.Names) && len(s.folders) > 0; depth++ {
		if s.hasFolder[pathKey(folder.Names[:depth])] {
			return true
		}
	}
	return false
}

// isWithin reports whether all of the set lies in or below a folder.
func (s *Set) isWithin(top entry.Folder) bool {
	return !slices.ContainsFunc(s.files, func(e entry.Entry) bool { return !e.Folder.IsWithin(top) }) &&
		!slices.ContainsFunc(s.folders, func(f entry.Folder) bool { return !f.IsWithin(top) })
}

// among gives the part of the set that lies in these folders, as whole folders and as single files.
func (s *Set) among(given []entry.Folder, recursive bool) (folders []entry.Folder, files []entry.Entry) {
	isInside := func(folder entry.Folder) bool {
		return slices.ContainsFunc(given, func(g entry.Folder) bool { return folder.ID == g.ID || (recursive && folder.IsWithin(g)) })
	}
	for _, folder := range slices.Concat(s.folders, given) {
		if isInside(folder) && s.covers(folder) {
			folders = append(folders, folder)
		}
	}
	return entry.DistinctFolders(folders), entry.Keep(s.files, func(e entry.Entry) bool { return isInside(e.Folder) })
}
