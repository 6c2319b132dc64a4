// Package selection is what -f, --in, -m and -w choose: some folders, perhaps a set to keep to, and a rule.
package selection

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/uql"
)

// Selection is the files in some folders that match a rule.
type Selection struct {
	// Without Folders, it is the current folder, unless In is set.
	Folders   []target.Target
	In        *Set
	NoRecurse bool
	Rule      uql.Rule
	// Checker applies Rule, and afterwards has the warnings about values of another type. It may be nil.
	Checker *uql.Checker
}

// Of selects all files in and below a folder.
func Of(folder target.Target) Selection { return Selection{Folders: []target.Target{folder}} }

// RuleChecker is Checker, or else a new one.
func (s Selection) RuleChecker() *uql.Checker {
	if s.Checker == nil {
		return uql.NewChecker(s.Rule)
	}
	return s.Checker
}

// FolderTargets is Folders, or else the current folder.
func (s Selection) FolderTargets() []target.Target {
	if len(s.Folders) == 0 {
		return []target.Target{target.Here()}
	}
	return s.Folders
}

// StartsAtRoot reports a selection whose first folder is typed as the root.
func (s Selection) StartsAtRoot(cwd entry.Folder) bool {
	return len(s.FolderTargets()[0].Names(cwd.Names)) == 0
}

// Resolve gives the folders whose files the selection takes, each once, and the single files that it takes beside them.
func (s Selection) Resolve(r *resolve.Resolver) (folders []entry.Folder, singles []entry.Entry, err error) {
	if s.In != nil && len(s.Folders) == 0 {
		return s.In.folders, s.In.files, nil
	}
	found, errs := api.Each(s.FolderTargets(), r.Folders)
	if err := cmp.Or(errs...); err != nil {
		return nil, nil, err
	}
	folders = entry.DistinctFolders(slices.Concat(found...))
	if s.In != nil {
		folders, singles = s.In.Among(folders, !s.NoRecurse)
	}
	return folders, singles, nil
}

// AsRule gives the selection as one rule, with the folder's condition first.
func (s Selection) AsRule(ctx context.Context, place *resolve.Place) (uql.Rule, error) {
	folders, files, err := s.Resolve(place.Resolver(ctx, resolve.ToChange))
	scope := place.FilesInAny(folders, !s.NoRecurse)
	if len(files) > 0 {
		scope = uql.Any(scope, api.ByIDs(entry.IDsOf(files)).Filter)
	}
	return uql.All(scope, s.Rule), cmp.Or(err, s.In.Short())
}

// Passing applies the rule to files. Folders have no metadata, so they stay.
func (s Selection) Passing(entries []entry.Entry) []entry.Entry {
	checker := s.RuleChecker()
	return entry.Keep(entries, func(e entry.Entry) bool { return e.File == nil || checker.Matches(e.File.Lookup) })
}

// List gives a folder's own entries or, if the target is no folder, what it matches.
// The rule applies to files only, because folders have no metadata.
func (s Selection) List(ctx context.Context, place *resolve.Place) ([]entry.Entry, error) {
	r, done := place.Prefetching(ctx)
	defer done()
	if s.In != nil && len(s.Folders) == 0 {
		entries, err := s.In.list(r)
		return s.Passing(entries), err
	}
	folder := s.FolderTargets()[0]
	r.Lookup.PrefetchListing(place.Cwd, folder, entry.Either)
	entries, err := r.Listed(folder)
	if !api.Usable(err) {
		return nil, err
	}
	if s.In != nil {
		entries = entry.Keep(entries, func(e entry.Entry) bool { return (e.File != nil && s.In.Holds(e)) || s.In.Covers(e.Folder) })
	}
	return s.Passing(entries), cmp.Or(err, s.In.Short())
}

// list gives a set's files, wherever they are, and its folders' own entries.
func (s *Set) list(r *resolve.Resolver) ([]entry.Entry, error) {
	inFolders, errs := api.Each(s.folders, r.EntriesOf)
	for _, err := range errs {
		if !api.Usable(err) {
			return nil, err
		}
	}
	return entry.DistinctByPath(slices.Concat(append(inFolders, s.files)...)), cmp.Or(append(errs, s.short)...)
}
