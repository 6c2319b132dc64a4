package browse

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/api"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/text/words"
)

const (
	// mostMatches and mostHits are more than anybody scrolls through before typing another word.
	mostMatches = 500
	mostHits    = 200
)

// loadPage asks for the rows of the page on top, unless it has them or they are on their way.
func (m *model) loadPage() tea.Cmd {
	p := m.page()
	if m.isStarting() {
		p = m.pages[0] // whatever the user has begun meanwhile needs that folder first
	}
	if p == m.requested {
		return nil
	}
	m.pageRequest.stop()
	m.requested = p
	if p.kind == folderEntries || p.kind == textHits {
		m.index.keepIfWhole()
	}
	if listed, known := m.listings[p.folder.ID]; known && p.kind == folderEntries && !p.isReady {
		p.take(listed)
	}
	if p.isReady {
		return nil
	}
	return m.pageRequest.start(m.ctx, m.jobFor(p))
}

func (m *model) jobFor(p *page) job {
	q := p.question
	switch q.kind {
	case starting:
		return m.findStart
	case folderEntries:
		return m.list(q.folder, p.take)
	case textHits:
		return func(ctx context.Context) func() {
			found := search(ctx, m.KB, q)
			return func() { p.take(found) }
		}
	}
	find := map[kind]func(*kb.View, question) answer{
		narrowedFiles: allFiles, nameMatches: rankNames, metadataKeys: countKeys, metadataValues: countValues,
	}[q.kind]
	crawl := m.index.of(m.ctx, q.folder)
	return func(ctx context.Context) func() {
		found := crawl.ask(ctx, q, find)
		return func() { p.take(found) }
	}
}

// list remembers a whole listing, so that the preview of a folder also serves for going into it.
func (m *model) list(folder kb.Folder, use func(answer)) job {
	return func(ctx context.Context) func() {
		listed := entryRows(m.KB.Contents(ctx, folder))
		return func() {
			if listed.err == nil {
				m.listings[folder.ID] = listed
			}
			use(listed)
		}
	}
}

func entryRows(entries []kb.Entry, err error) answer {
	found := answer{rows: make([]row, len(entries)), err: err}
	for i, entry := range entries {
		found.rows[i].entry = entry
	}
	return found.orElse("This folder is empty.")
}

// orElse explains an answer without rows. After an error it is not known that there are none.
func (a answer) orElse(remark string) answer {
	if len(a.rows) == 0 && a.err == nil {
		a.remark = remark
	}
	return a
}

func allFiles(view *kb.View, _ question) (found answer) {
	for file := range view.Entries() {
		found.rows = append(found.rows, row{entry: file})
	}
	return found.orElse("No file is selected.")
}

func rankNames(view *kb.View, q question) answer {
	if strings.TrimSpace(q.query) == "" {
		return firstFiles(view, q)
	}
	ranking, err := view.Rank(fuzzy.Query{Text: q.query, MatchOn: fuzzy.OnBoth, MinScore: fuzzy.DefaultMinScore, Limit: mostMatches})
	matches := slices.Concat(ranking.Matches, ranking.Guesses)
	total := ranking.MatchTotal + ranking.GuessTotal
	found := answer{err: err}
	for _, match := range matches {
		found.rows = append(found.rows, row{entry: view.File(match.File), isGuess: match.Guess, leftOut: match.LeftOut})
	}
	if total > len(matches) {
		found.remark = fmt.Sprintf("These are the best %d of %d matches.", len(matches), total)
	}
	return found.orElse("No name matches. s searches inside the files.")
}

func firstFiles(view *kb.View, _ question) (found answer) {
	for file := range view.Entries() {
		if len(found.rows) == mostMatches {
			found.remark = fmt.Sprintf("These are the first %d files.", mostMatches)
			break
		}
		found.rows = append(found.rows, row{entry: file})
	}
	return found.orElse("There is no file here.")
}

func countKeys(view *kb.View, _ question) (found answer) {
	for _, key := range kb.CountKeys(view.Entries()) {
		// The other stamped keys repeat a file's name and place.
		if !key.Stamped || key.Key == "mimeType" {
			found.rows = append(found.rows, row{choice: &choice{condition{key: key.Key}, key.Count}})
		}
	}
	return found.orElse("These files have no metadata.")
}

func countValues(view *kb.View, q question) (found answer) {
	for _, value := range kb.CountValues(view.Entries(), q.query) {
		switch value.Value.Decode().(type) {
		case string, json.Number, bool:
			found.rows = append(found.rows, row{choice: &choice{condition{q.query, value.Value}, value.Count}})
		default:
			found.remark = "Values that are empty or nested cannot be picked."
		}
	}
	return found
}

func search(ctx context.Context, k *kb.KB, q question) answer {
	if strings.TrimSpace(q.query) == "" {
		return answer{remark: "Type some words, then Enter."}
	}
	selection := kb.Selection{Folders: []string{q.folder.Target()}, Rule: q.rule()}
	asked := kb.Query{SearchQuery: api.SearchQuery{Text: q.query, Type: "COMBINED", Limit: mostHits}, Phrases: words.Phrases(q.query)}
	hits, files, misses, err := k.SearchFiles(ctx, selection, asked)
	found := answer{err: err}
	for _, hit := range hits {
		if at := slices.IndexFunc(files, func(file kb.Entry) bool { return file.ID() == hit.ID }); at >= 0 {
			found.rows = append(found.rows, row{entry: files[at], hit: &hit})
		}
	}
	if len(misses) > 0 {
		found.err = cmp.Or(err, fmt.Errorf("incomplete: the hits in %d file(s) are missing: %w", len(misses), misses[0].Err))
	}
	if len(hits) == mostHits {
		found.remark = fmt.Sprintf("These are the first %d hits; there may be more.", mostHits)
	}
	return found.orElse("No passage matches. The command status lists the files that a search cannot see.")
}
