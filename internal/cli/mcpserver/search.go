package mcpserver

import (
	"context"
	"errors"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/text/words"
)

const searchDescription = `Search the text of the files in a folder and all below it, and get the best passages with path, id and pages.
It ranks, and so may leave out a passage that holds the words: for every occurrence, use grep.`

// defaultHits is about as many passages as fit in a result.
const defaultHits = 10

type searchArguments struct {
	Query string `json:"query" jsonschema:"Words or a question. Passages that hold a \"quoted phrase\" come first."`
	selecting
	stretch
}

type hitRow struct {
	passage
	Name string `json:"name,omitempty" jsonschema:"The file's name, given only if its path could not be had."`
}

func searchTool(ctx context.Context, k *kb.KB, arguments searchArguments, r *result[hitRow]) error {
	if isBlank(arguments.Query) {
		return errors.New("query is empty: give the words to search for")
	}
	selection, err := arguments.selection()
	if err != nil {
		return err
	}
	r.start(arguments.stretch, defaultHits)
	q := kb.Query{
		SearchQuery: api.SearchQuery{Text: arguments.Query, Type: "COMBINED", Limit: min(r.needed(), api.MaxHits)},
		Phrases:     words.Phrases(arguments.Query),
	}
	hits, err := k.SearchWithPaths(ctx, selection, q, q.Limit)
	if err := r.accept(err); err != nil {
		return err
	}
	for _, hit := range hits {
		if !r.offer(func() (hitRow, bool) { return newHitRow(hit) }) {
			break
		}
	}
	if len(hits) == api.MaxHits && r.NextOffset == 0 {
		r.Truncated = true
		r.note("a search ends after %d hits, and there may be more: narrow it with folder or where", api.MaxHits)
	}
	if word := words.MinusWord(arguments.Query); word != "" {
		r.note("hint: a minus excludes nothing, so %q was searched for", word)
	}
	if len(hits) == 0 && !selection.Rule.SelectsAll() {
		r.note(`hint: where tells 2025 from "2025"; the metadata tool shows the values and their types`)
	}
	r.warnOfTypes(selection)
	return nil
}

func newHitRow(hit kb.Hit) (row hitRow, cut bool) {
	row.passage, cut = newPassage(hit.Path, hit.ID, hit.StartPage, hit.EndPage, hit.Text)
	if hit.Path == "" {
		row.Name = word(hit.Name())
	}
	return row, cut
}
