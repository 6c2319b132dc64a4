package browse

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

func (m *model) previewFile(row *row) job {
	file := row.entry
	if row.given != nil {
		m.preview.result = row.given.Result
		read, parse := row.given.Text, indexed.Text.Parse
		if m.Raw {
			parse = indexed.Text.Raw
		}
		m.showText(newText(file, remark(layout.Strong, problemOf(read)), read, parse(read)))
		return nil
	}
	// The passage of a hit shows until the whole text is there.
	var passage indexed.Text
	if row.hit != nil {
		m.preview.result.Passage = &results.Passage{Hit: *row.hit, Words: m.page().query}
		passage.Chunks = []api.Chunk{row.hit.Chunk()}
	}
	if known := m.texts[file.ID()]; known != nil {
		m.showText(known)
		return nil
	}
	m.showText(newText(file, loading(), passage, passage.Parse()))
	m.preview.isLoading = true
	return func(ctx context.Context) func() {
		read, err := m.Unindexed.Read(ctx, m.KB, file.File, 0, 0)
		loaded := newText(file, remark(layout.Strong, problemOf(read)), read, read.Parse())
		return func() {
			m.preview.isLoading = false
			if err != nil {
				m.preview.err = err
				m.showText(newText(file, problem(err), passage, passage.Parse()))
				return
			}
			if len(m.texts) == mostTextsKept {
				clear(m.texts)
			}
			m.texts[file.ID()] = loaded
			m.showText(loaded)
		}
	}
}

func problemOf(read indexed.Text) string {
	if err := read.Missing(); err != nil {
		return "No preview: " + err.Error() + "."
	}
	if read.Total == 0 {
		return cmp.Or(read.Note, "This file has no indexed text.")
	}
	return read.Note
}

// showText scrolls to the place at which the file was found.
func (m *model) showText(t *text) {
	result := m.preview.result
	found := newMatches(finderFor(result), t)
	m.preview.text = t
	m.preview.document = document{paragraphs: t.paragraphs, page: t.page, window: m.preview.window, height: m.preview.height}
	m.preview.matches = found
	if found.finder == nil || len(t.chunks) == 0 {
		return
	}
	number := chunkOfResult(result, t, found)
	chunk := t.chunks[number]
	best := chunk.searchedStart
	if f, isSearch := found.finder.(wordFinder); isSearch {
		best = f.marker.PassageWithin(t.page, chunk.start, chunk.end, words.Phrases(result.Passage.Words)).Best
	}
	// A match of several words may start before the best of them.
	holder := chunkAt(t.chunks, best)
	if at := slices.IndexFunc(found.in(holder), func(r [2]int) bool { return r[1] > best }); at >= 0 {
		m.showMatch(matchAt{holder, at})
		return
	}
	// A search can find a passage by its meaning alone.
	m.preview.top = place{paragraph: m.preview.paragraphAt(chunk.start)}
	if number == 0 || chunk.heading != t.chunks[number-1].heading {
		m.preview.top.paragraph = chunk.heading
	}
}

// chunkOfResult gives the passage of a hit, or else the first match on the result's page, or else that page.
func chunkOfResult(result results.Result, t *text, found *matches) int {
	var page int
	if passage := result.Passage; passage != nil {
		if chunk := t.chunkOf(&passage.Hit); chunk >= 0 {
			return chunk
		}
		page = passage.StartPage
	} else {
		page = result.Match.Page
	}
	first := max(t.chunkOnPage(page), 0)
	for chunk := first; chunk < len(t.chunks) && (page == 0 || t.chunks[chunk].StartPage <= page); chunk++ {
		if len(found.in(chunk)) > 0 {
			return chunk
		}
	}
	return first
}

func details(e entry.Entry) []paragraph {
	file := e.File
	var facts []string
	if file.ByteSize != nil {
		facts = append(facts, output.Size(file.Size()))
	}
	if file.UpdatedAt != "" {
		facts = append(facts, "updated "+output.Date(file.UpdatedAt))
	}
	paragraphs := remark(layout.Faint, strings.Join(facts, ", "))
	for key, value := range file.Metadata.All() {
		if !api.Stamped(key) && !value.Absent() {
			paragraphs = append(paragraphs, labelled(key+": ", shortValue(value)))
		}
	}
	return append(paragraphs, paragraph{})
}

func shortValue(value api.Value) string {
	var elements []string
	for _, element := range value.Elements() {
		elements = append(elements, element.Text())
	}
	text := strings.Join(elements, ", ")
	if text == "" {
		return `""`
	}
	if short := fmt.Sprintf("%.*s", longestValue, text); short != text {
		text = short + layout.Ellipsis
	}
	return layout.Escape(text)
}
