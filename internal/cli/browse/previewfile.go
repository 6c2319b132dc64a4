package browse

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/words"
)

func (m *model) previewFile(row *row) job {
	if row.hit != nil {
		m.preview.marker = output.NewMarker(m.page().query)
	}
	id := row.entry.ID()
	if known := m.texts[id]; known != nil {
		m.showFile(row, known)
		return nil
	}
	m.showFile(row, &text{paragraphs: loading()})
	return func(ctx context.Context) func() {
		read, err := indexed.Read(ctx, m.KB, id, 0, 0)
		loaded := newText(read.Chunks)
		loaded.problem = problemOf(read)
		return func() {
			if err != nil {
				m.preview.err = err
				m.showFile(row, &text{paragraphs: problem(err)})
				return
			}
			if len(m.texts) == mostTextsKept {
				clear(m.texts)
			}
			m.texts[id] = loaded
			m.showFile(row, loaded)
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

// showFile puts the file's details above its text. For a hit it scrolls to the passage.
func (m *model) showFile(row *row, t *text) {
	head := slices.Concat(details(row.entry), remark(strong, t.problem))
	if row.hit == nil {
		m.preview.paragraphs = slices.Concat(head, t.paragraphs)
		return
	}
	passage := t.chunkOf(row.hit)
	if passage == nil {
		t = newText([]api.Chunk{{Text: row.hit.Text, StartPage: row.hit.StartPage, EndPage: row.hit.EndPage}})
		passage = &t.chunks[0]
	}
	m.preview.paragraphs = slices.Concat(head, t.paragraphs)
	if len(passage.offsets) == 0 {
		return
	}
	best := passage.placeOf(m.preview.marker.BestPlace(printable(passage.Text), words.Phrases(m.page().query)))
	best.paragraph += len(head)
	// The page shows from its start if the match is then still in the upper part of the window.
	window := m.layout().previewText()
	m.preview.top = m.preview.step(best, -window.height/2, window.width)
	if heading := (place{paragraph: len(head) + passage.heading}); heading.isAfter(m.preview.top) {
		m.preview.top = heading
	}
}

func details(entry kb.Entry) []paragraph {
	file := entry.File
	var facts []string
	if file.ByteSize != nil {
		facts = append(facts, output.Size(file.Size()))
	}
	if file.UpdatedAt != "" {
		facts = append(facts, "updated "+output.Date(file.UpdatedAt))
	}
	paragraphs := remark(faint, strings.Join(facts, ", "))
	for key, value := range file.Metadata.All() {
		if !api.Stamped(key) && !value.Absent() {
			paragraphs = append(paragraphs, paragraph{label: output.Escape(key) + ": ", text: shortValue(value)})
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
		text = short + ellipsis
	}
	return output.Escape(text)
}
