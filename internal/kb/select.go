package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/uql"
)

// Selection is the files in some folders that match a rule.
type Selection struct {
	// Folders are targets. Without any, it is the current folder, unless In is set.
	Folders   []string
	In        *Set
	NoRecurse bool
	Rule      uql.Rule
	// Checker applies Rule, and afterwards has the warnings about values of another type. It may be nil.
	Checker *uql.Checker
}

func (s Selection) checker() *uql.Checker {
	if s.Checker == nil {
		return uql.NewChecker(s.Rule)
	}
	return s.Checker
}

func (s Selection) folders() []string {
	if len(s.Folders) == 0 {
		return []string{"."}
	}
	return s.Folders
}

// folder is for the commands that take only one.
func (s Selection) folder() string { return s.folders()[0] }

// selected gives the folders whose files a selection takes, and the single files that it takes beside them.
func (l *lookup) selected(sel Selection) (folders []entry.Folder, files []entry.Entry, err error) {
	if sel.In != nil && len(sel.Folders) == 0 {
		return sel.In.folders, sel.In.files, nil
	}
	folders, err = l.selectedFolders(sel)
	if err == nil && sel.In != nil {
		folders, files = sel.In.among(folders, !sel.NoRecurse)
	}
	return folders, files, err
}

// selectedFolders resolves a selection's folders, and gives each once.
func (l *lookup) selectedFolders(sel Selection) ([]entry.Folder, error) {
	found, errs := api.Each(sel.folders(), l.foldersNamed)
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return entry.DistinctFolders(slices.Concat(found...)), nil
}

// foldersNamed gives one folder, or those of a range of results.
func (l *lookup) foldersNamed(target string) (folders []entry.Folder, err error) {
	if !l.IsRange(l.ctx, target) {
		folder, err := l.folder(target)
		return []entry.Folder{folder}, err
	}
	entries, err := l.expand(target, entry.Folders)
	for _, e := range entries {
		folders = append(folders, e.Folder)
	}
	return folders, err
}

// filesInAny is the rule for the files in any of these folders.
func (k *KB) filesInAny(folders []entry.Folder, recursive bool) uql.Rule {
	scopes := make([]uql.Rule, len(folders))
	for i, folder := range folders {
		scopes[i] = k.filesIn(folder, recursive)
	}
	return uql.Any(scopes...)
}

// Rule gives a selection as one rule, with the folder's condition first.
func (k *KB) Rule(ctx context.Context, sel Selection) (uql.Rule, error) {
	folders, files, err := k.lookup(ctx).selected(sel)
	scope := k.filesInAny(folders, !sel.NoRecurse)
	if len(files) > 0 {
		scope = uql.Any(scope, api.ByIDs(entry.IDsOf(files)).Filter)
	}
	return uql.All(scope, sel.Rule), cmp.Or(err, sel.In.Short())
}

// Select lists the selected files from live data, for a change. It gives all or an error.
// It gives a *uql.DoubtError if a file is selected only because a comparison met another type.
func (k *KB) Select(ctx context.Context, sel Selection) ([]entry.Entry, error) {
	draft, err := k.Draft(ctx, sel)
	if err != nil {
		return nil, NothingDone(err)
	}
	files, err := k.selectLive(ctx, draft, sel.Rule)
	if err != nil {
		return nil, NothingDone(err)
	}
	// The selection's own checker has also counted the files that a doubt left out.
	selected := uql.NewChecker(sel.Rule)
	for _, e := range files {
		selected.Matches(e.File.Lookup)
	}
	if err := selected.Refusal(); err != nil {
		return nil, err
	}
	return files, nil
}

// SelectToRead is Select for a command that changes nothing, so a doubt is only a warning.
// With an *api.IncompleteError it returns the files that could be listed.
func (k *KB) SelectToRead(ctx context.Context, sel Selection) ([]entry.Entry, error) {
	draft, err := k.Draft(ctx, sel)
	if err != nil {
		return nil, err
	}
	return k.selectLive(ctx, draft, sel.Rule.WithNearMisses())
}

// selectLive asks the server for the files that match listed, and applies the selection to them.
func (k *KB) selectLive(ctx context.Context, draft Draft, listed uql.Rule) ([]entry.Entry, error) {
	sel := draft.Selection
	var views []*View
	incomplete := sel.In.Short()
	for _, folder := range draft.Folders {
		wider, _ := listed.ForServer()
		view, err := k.crawl(ctx, folder, sel, snapshot.Scope{Filter: wider, Thorough: !folder.IsRoot(), Listed: draft.Listed[folder.ID]})
		if !api.Usable(err) {
			return nil, err
		}
		incomplete = cmp.Or(incomplete, err)
		for _, file := range view.snap.Unplaced {
			if sel.Rule.Matches(file.Lookup) && (!sel.NoRecurse || file.OwnerID == folder.ID) {
				k.options.Note(fmt.Sprintf("%s (%s) is not selected: it has no folder path, so it counts as in /%s", file.Name(), file.ID, entry.NoFolder))
			}
		}
		views = append(views, view)
	}
	view, err := joinViews(views, sel)
	if err != nil {
		return nil, err
	}
	files := slices.Collect(view.Entries())
	if len(draft.Singles) > 0 {
		files = entry.DistinctByPath(append(files, sel.passing(draft.Singles)...))
	}
	return files, incomplete
}

// passing applies the rule to files. Folders have no metadata, so they stay.
func (s Selection) passing(entries []entry.Entry) []entry.Entry {
	checker := s.checker()
	return entry.Keep(entries, func(e entry.Entry) bool { return e.File == nil || checker.Matches(e.File.Lookup) })
}

// NothingDone words an incomplete listing as the reason that a change did not begin.
func NothingDone(err error) error {
	if short, ok := errors.AsType[*api.IncompleteError](err); ok {
		return fmt.Errorf("nothing was done, because the selection is %w", short)
	}
	return err
}

// IsRoot reports a selection whose folder is typed as the root.
func (k *KB) IsRoot(sel Selection) bool { return len(follow(k.cwd.Names, sel.folder())) == 0 }
