package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/uql"
)

// Select lists the selected files from live data, for a change. It gives all or an error.
// It gives a *uql.DoubtError if a file is selected only because a comparison met another type.
func (c *Catalog) Select(ctx context.Context, sel selection.Selection) ([]entry.Entry, error) {
	draft, err := c.Draft(ctx, sel)
	if err != nil {
		return nil, NothingDone(err)
	}
	files, err := c.selectLive(ctx, draft, sel.Rule)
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
func (c *Catalog) SelectToRead(ctx context.Context, sel selection.Selection) ([]entry.Entry, error) {
	draft, err := c.Draft(ctx, sel)
	if err != nil {
		return nil, err
	}
	return c.selectLive(ctx, draft, sel.Rule.WithNearMisses())
}

// selectLive asks the server for the files that match listed, and applies the selection to them.
func (c *Catalog) selectLive(ctx context.Context, draft Draft, listed uql.Rule) ([]entry.Entry, error) {
	sel := draft.Selection
	var views []*View
	incomplete := sel.In.Short()
	for _, folder := range draft.Folders {
		wider, _ := listed.ForServer()
		view, err := c.crawl(ctx, folder, sel, snapshot.Scope{Filter: wider, Thorough: !folder.IsRoot(), Listed: draft.Listed[folder.ID]})
		if !api.Usable(err) {
			return nil, err
		}
		incomplete = cmp.Or(incomplete, err)
		for _, file := range view.snap.Unplaced {
			if sel.Rule.Matches(file.Lookup) && (!sel.NoRecurse || file.OwnerID == folder.ID) {
				c.place.Note(fmt.Sprintf("%s (%s) is not selected: it has no folder path, so it counts as in /%s", file.Name(), file.ID, entry.NoFolder))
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
		files = entry.DistinctByPath(append(files, sel.Passing(draft.Singles)...))
	}
	return files, incomplete
}

// NothingDone words an incomplete listing as the reason that a change did not begin.
func NothingDone(err error) error {
	if short, ok := errors.AsType[*api.IncompleteError](err); ok {
		return fmt.Errorf("nothing was done, because the selection is %w", short)
	}
	return err
}

// SelectByPath is SelectToRead in the order of the paths.
func (c *Catalog) SelectByPath(ctx context.Context, sel selection.Selection) ([]entry.Entry, error) {
	files, err := c.SelectToRead(ctx, sel)
	return entry.DistinctByPath(files), err
}

// Draft is a selection whose folders are found, but not yet crawled.
type Draft struct {
	Selection selection.Selection
	Folders   []entry.Folder
	// Singles are the files that it takes beside those in Folders, if they pass the rule.
	Singles []entry.Entry
	// Listed holds, by a folder's id, the listings that the caller has fetched already.
	Listed map[string]*snapshot.Listing
}

// Draft finds the folders of a selection.
func (c *Catalog) Draft(ctx context.Context, sel selection.Selection) (Draft, error) {
	folders, singles, err := sel.Resolve(c.place.Resolver(ctx, resolve.ToChange))
	return Draft{Selection: sel, Folders: folders, Singles: singles}, err
}

// Finish is SelectByPath for a draft.
func (c *Catalog) Finish(ctx context.Context, draft Draft) ([]entry.Entry, error) {
	files, err := c.selectLive(ctx, draft, draft.Selection.Rule.WithNearMisses())
	return entry.DistinctByPath(files), err
}
