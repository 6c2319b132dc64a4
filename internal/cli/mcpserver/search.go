package mcpserver

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
)

const searchDescription = `Search the text of the files in a folder and all below it, and get the best passages with path, id and pages.
It ranks, and so may leave out a passage that holds the words: for every occurrence, use grep.`

// defaultHits is about as many passages as fit in a result.
const defaultHits = 10

type searchArguments struct {
	Query string `json:"query" jsonschema:"Words or a question. Passages that hold a \"quoted phrase\" come first."`
	selecting
	showing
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
	selection, err := arguments.selection(ctx, k, r.note)
	if err := cmp.Or(err, r.show(arguments.showing)); err != nil {
		return err
	}
	r.start(arguments.stretch, defaultHits)
	q := search.Query{
		SearchQuery: api.SearchQuery{Text: arguments.Query, Type: "COMBINED", Limit: min(r.needed(), api.MaxHits)},
		Phrases:     words.Phrases(arguments.Query),
	}
	hits, err := search.WithPaths(ctx, k.Place, selection, q, search.AllHits)
	if err := r.accept(err); err != nil {
		return err
	}
	files := filesOf(ctx, k, hits[min(len(hits), arguments.Offset):], r)
	for _, hit := range hits {
		if !r.offer(func() (hitRow, bool) { return r.newHitRow(hit, files[hit.ID]) }) {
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

// filesOf looks up the files whose rows need more than a hit holds, since its metadata may lack users' keys.
func filesOf(ctx context.Context, k *kb.KB, hits []search.Hit, r *result[hitRow]) map[string]*api.File {
	var targets []target.Target
	for _, hit := range hits {
		named := target.Literal(hit.ID)
		if (len(r.keys) > 0 || r.webApp != "" || hit.URL != "") && !slices.Contains(targets, named) {
			targets = append(targets, named)
		}
	}
	entries, misses := k.Place.Targets(ctx, targets, entry.Files)
	if len(misses) > 0 {
		r.lacks("the link and metadata of %s could not be had; the first is %s: %v", words.Count(len(misses), "file"), misses[0].Target, misses[0].Err)
	}
	files := map[string]*api.File{}
	for _, e := range entries {
		files[e.ID()] = e.File
	}
	return files
}

func (m rowMaker) newHitRow(hit search.Hit, file *api.File) (row hitRow, cut bool) {
	where, placeCut := m.newPlace(hit.Path, hit.ID, file)
	text, textCut := clip(hit.Text, maxTextBytes)
	row.passage, cut = passage{place: where, StartPage: hit.StartPage, EndPage: hit.EndPage, Text: text}.withPlain(hit.Text, hit.Parse().String())
	if hit.Path == "" {
		row.Name = word(hit.Name())
	}
	return row, cut || placeCut || textCut
}
