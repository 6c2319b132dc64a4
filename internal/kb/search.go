package kb

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// Selection is the files in a folder that match a rule.
type Selection struct {
	// Folder is a target, or "" for the current folder.
	Folder    string
	NoRecurse bool
	Rule      uql.Rule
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

// Search finds passages in the selected files. If those files cannot all be
// listed, it searches the rest and returns an *api.IncompleteError too.
func (k *KB) Search(ctx context.Context, sel Selection, q api.SearchQuery) ([]api.Hit, error) {
	folder, err := k.Folder(ctx, sel.folder())
	if err != nil {
		return nil, err
	}
	if !folder.IsRoot() && k.options.Cache.RecentMove() {
		k.options.Note("warning: you moved something in the last hour, and a search in a folder may still see it in its old place")
	}
	rule, incomplete := k.rule(folder, sel), k.gap(folder, !sel.NoRecurse)
	wider, exact := rule.ForServer()
	q.Filter = wider
	if wider.SelectsNone() {
		return nil, nil
	}
	if !exact {
		// Naming the files lets the limit count after filtering.
		files, err := k.client.Files(ctx, api.FileQuery{Filter: wider})
		incomplete = cmp.Or(err, incomplete)
		if !api.Usable(err) {
			return nil, err
		}
		for _, file := range files {
			if rule.Matches(file.Lookup) {
				q.FileIDs = append(q.FileIDs, file.ID)
			}
		}
		if len(q.FileIDs) == 0 {
			return nil, incomplete // no ids would mean all files
		}
	}
	hits, err := k.client.Search(ctx, q)
	if err != nil {
		return nil, err
	}
	return hits[:min(len(hits), q.Limit)], incomplete
}

// Text is the part of a file's indexed text that was asked for.
type Text struct {
	Chunks []api.Chunk
	// State is the state of ingestion, Total counts all chunks, and LastPage is 0 without page numbers.
	State           string
	Total, LastPage int
}

// Read gives the chunks that touch a range of pages. A bound of 0 is open.
func (k *KB) Read(ctx context.Context, fileID string, fromPage, toPage int) (Text, error) {
	indexed, err := k.client.IndexedText(ctx, fileID)
	text := Text{State: indexed.State, Total: len(indexed.Chunks)}
	for i := range indexed.Chunks {
		chunk := &indexed.Chunks[i]
		chunk.Text = api.StripMarkup(chunk.Text)
		chunk.StartPage, chunk.EndPage = api.Pages(chunk.StartPage, chunk.EndPage)
		text.LastPage = max(text.LastPage, chunk.EndPage)
	}
	text.Chunks = slices.DeleteFunc(indexed.Chunks, func(c api.Chunk) bool {
		return c.EndPage < fromPage || (toPage > 0 && (c.StartPage == 0 || c.StartPage > toPage))
	})
	return text, err
}
