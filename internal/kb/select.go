package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/snapshot"
	"unique-cli/internal/uql"
)

// Selection is the files in a folder that match a rule.
type Selection struct {
	// Folder is a target, or "" for the current folder.
	Folder    string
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

func (s Selection) folder() string { return cmp.Or(s.Folder, ".") }

// Rule gives a selection as one rule, with the folder's condition first.
func (k *KB) Rule(ctx context.Context, sel Selection) (uql.Rule, error) {
	folder, err := k.Folder(ctx, sel.folder())
	return k.rule(folder, sel), err
}

func (k *KB) rule(folder Folder, sel Selection) uql.Rule {
	return uql.All(k.scope(folder, !sel.NoRecurse), sel.Rule)
}

// Select lists the selected files from live data, for a change. It gives all or an error.
// It gives a *uql.DoubtError if a file is selected only because a comparison met another type.
func (k *KB) Select(ctx context.Context, sel Selection) ([]Entry, error) {
	files, err := k.selectLive(ctx, sel, sel.Rule)
	if err != nil {
		return nil, err
	}
	// The selection's own checker has also counted the files that a doubt left out.
	selected := uql.NewChecker(sel.Rule)
	for _, entry := range files {
		selected.Matches(entry.File.Lookup)
	}
	if err := selected.Refusal(); err != nil {
		return nil, err
	}
	return files, nil
}

// SelectToRead is Select for a command that changes nothing, so a doubt is only a warning.
func (k *KB) SelectToRead(ctx context.Context, sel Selection) ([]Entry, error) {
	return k.selectLive(ctx, sel, sel.Rule.WithNearMisses())
}

// selectLive asks the server for the files that match listed, and applies the selection to them.
func (k *KB) selectLive(ctx context.Context, sel Selection, listed uql.Rule) ([]Entry, error) {
	folder, err := k.Folder(ctx, sel.folder())
	if err != nil {
		return nil, err
	}
	view, err := k.liveView(ctx, folder, Selection{NoRecurse: sel.NoRecurse, Rule: listed}, false)
	if err != nil {
		return nil, err
	}
	for _, file := range view.snap.Unplaced {
		if sel.Rule.Matches(file.Lookup) && (!sel.NoRecurse || file.OwnerID == folder.ID) {
			k.options.Note(fmt.Sprintf("%s (%s) is not selected: it has no folder path, so it counts as in /%s", file.Name(), file.ID, snapshot.NoFolder))
		}
	}
	return slices.Collect(newView(view.snap, view.folder, sel).Entries()), nil
}

// liveView crawls without the cache, and fails unless the listing is complete.
// With asCopy it also has what a download needs: empty folders, and files without a folder path.
func (k *KB) liveView(ctx context.Context, folder Folder, sel Selection, asCopy bool) (*View, error) {
	wider, _ := sel.Rule.ForServer()
	view, err := k.crawl(ctx, folder, sel, snapshot.Scope{Filter: wider, Thorough: !folder.IsRoot(), AllFolders: asCopy, ByOwner: asCopy})
	if short, ok := errors.AsType[*api.IncompleteError](err); ok {
		return nil, fmt.Errorf("nothing was done, because the selection is %w", short)
	}
	return view, err
}
