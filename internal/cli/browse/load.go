package browse

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/selection"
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
			found := findHits(ctx, m.KB, m.index.selection(q.folder, q.rule()), q)
			return func() { p.take(found) }
		}
	}
	ask := m.asker(q)
	return func(ctx context.Context) func() {
		found := ask(ctx)
		return func() { p.take(found) }
	}
}

// asker gives the work for a question about names or metadata.
func (m *model) asker(q question) func(context.Context) answer {
	list := map[kind]func(iter.Seq[entry.Entry], question) answer{narrowedFiles: allFiles, metadataKeys: countKeys, metadataValues: countValues}[q.kind]
	if q.isPreview {
		list = firstFiles
	}
	if q.found != nil {
		found := *q.found
		return func(context.Context) answer {
			counted := list(found.files(q), q)
			counted.err = found.err
			if found.isPart {
				counted.remark = fmt.Sprintf("Only the first %d results are counted.", len(found.rows))
			}
			return counted
		}
	}
	find := rankNames
	if q.kind != nameMatches {
		find = func(view *catalog.View, q question) answer { return list(view.Entries(), q) }
	}
	crawl := m.index.of(m.ctx, q.folder)
	return func(ctx context.Context) answer { return crawl.ask(ctx, q, find) }
}

// list remembers a whole listing, so that the preview of a folder also serves for going into it.
func (m *model) list(folder entry.Folder, use func(answer)) job {
	return func(ctx context.Context) func() {
		listed := entryRows(m.KB.Place.Contents(ctx, folder))
		return func() {
			if listed.err == nil {
				m.listings[folder.ID] = listed
			}
			use(listed)
		}
	}
}

func entryRows(entries []entry.Entry, err error) answer {
	found := answer{rows: make([]row, len(entries)), err: err}
	for i, e := range entries {
		found.rows[i].entry = e
	}
	sortByName(found.rows)
	return found.orElse("This folder is empty.")
}

// sortByName puts the folders first. Files of several folders go by their names too, since a row starts with that.
func sortByName(rows []row) {
	words.SortByName(rows, func(r row) string {
		if r.isFolder() {
			return "a" + r.entry.Name()
		}
		return "b" + r.entry.Name()
	})
}

// orElse explains an answer without rows. After an error it is not known that there are none.
func (a answer) orElse(remark string) answer {
	if len(a.rows) == 0 && a.err == nil {
		a.remark = remark
	}
	return a
}

func allFiles(files iter.Seq[entry.Entry], _ question) (found answer) {
	for file := range files {
		found.rows = append(found.rows, row{entry: file})
	}
	sortByName(found.rows)
	return found.orElse("No file is selected.")
}

func rankNames(view *catalog.View, q question) answer {
	if strings.TrimSpace(q.query) == "" {
		return firstFiles(view.Entries(), q)
	}
	ranking, err := view.Rank(fuzzy.Query{Text: q.query, MatchOn: fuzzy.OnBoth, MinScore: fuzzy.DefaultMinScore, Limit: mostMatches})
	matches := slices.Concat(ranking.Matches, ranking.Guesses)
	total := ranking.MatchTotal + ranking.GuessTotal
	found := answer{err: err}
	for _, match := range matches {
		found.rows = append(found.rows, row{entry: view.File(match.File), isGuess: match.Guess, leftOut: match.LeftOut})
	}
	if total > len(matches) {
		found.isPart = true
		found.remark = fmt.Sprintf("These are the best %d of %d matches.", len(matches), total)
	}
	return found.orElse("No name matches. s searches inside the files.")
}

func firstFiles(files iter.Seq[entry.Entry], _ question) (found answer) {
	for file := range files {
		if len(found.rows) == mostMatches {
			found.remark = fmt.Sprintf("These are the first %d files.", mostMatches)
			break
		}
		found.rows = append(found.rows, row{entry: file})
	}
	sortByName(found.rows)
	return found.orElse("There is no file here.")
}

func findHits(ctx context.Context, k *kb.KB, sel selection.Selection, q question) answer {
	if strings.TrimSpace(q.query) == "" {
		return answer{remark: "Type some words, then Enter."}
	}
	asked := search.Query{SearchQuery: api.SearchQuery{Text: q.query, Type: "COMBINED", Limit: mostHits}, Phrases: words.Phrases(q.query)}
	hits, files, misses, err := search.WithFiles(ctx, k.Place, sel, asked)
	found := answer{err: err}
	marker := output.NewMarker(q.query)
	for _, hit := range hits {
		if at := slices.IndexFunc(files, func(file entry.Entry) bool { return file.ID() == hit.ID }); at >= 0 {
			passage := sync.OnceValue(func() output.Passage { return marker.Passage(hit.Parse(), asked.Phrases) })
			found.rows = append(found.rows, row{entry: files[at], hit: &hit, passage: passage})
		}
	}
	if len(misses) > 0 {
		found.err = cmp.Or(err, fmt.Errorf("incomplete: the hits in %s are missing: %w", words.Count(len(misses), "file"), misses[0].Err))
	}
	if len(hits) == mostHits {
		found.isPart = true
		found.remark = fmt.Sprintf("These are the first %d hits; there may be more.", mostHits)
	}
	return found.orElse("No passage matches. The command status lists the files that a search cannot see.")
}
