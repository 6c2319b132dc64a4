package browse

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

const (
	// settleTime spares the server a request for every row that a held key passes.
	settleTime = 40 * time.Millisecond
	// mostTextsKept bounds the memory for the files that have been looked at.
	mostTextsKept = 32
	// mostPreviewRows is more than a screen shows of a folder or of a key's values.
	mostPreviewRows = 200
	// longestValue is in characters. It keeps one huge metadata value from burying the text.
	longestValue = 500
)

// preview is what shows of the row under the cursor.
type preview struct {
	document
	of  *row
	err error
	// summary counts what a folder holds.
	summary string
	// text is empty unless the row is a file, and result says where in it the file was found.
	text      *text
	isLoading bool
	result    results.Result
	matches   *matches
}

func newPreview(of *row) preview { return preview{of: of, text: &text{}, matches: &matches{}} }

// fitPreview gives the preview the size of its pane. The lines then break elsewhere, so it goes to its match again.
func (m *model) fitPreview() {
	p := &m.preview
	pane := m.panes().previewText()
	window := layout.Window{Width: pane.width, Scrolls: m.mode == reading, Shift: p.window.Shift}
	if m.mode == helping || (window == p.window && pane.height == p.height) {
		return
	}
	p.window, p.height = window, pane.height
	if p.matches.isAtCurrent(&p.document) {
		m.showMatch(*p.matches.current)
	}
}

// loadPreview shows at once what is known of the current row, and asks for the rest.
func (m *model) loadPreview() tea.Cmd {
	row := m.page().current()
	if row == m.preview.of || m.width == 0 { // the place of a hit depends on the size of the screen
		return nil
	}
	m.previewRequest.stop()
	m.countRequest.stop()
	m.preview = newPreview(row)
	m.fitPreview()
	var work job
	switch {
	case row.isFile():
		work = m.previewFile(row)
	case row.isFolder():
		work = m.previewFolder(row.entry.Folder)
	case row != nil && m.page().kind == metadataKeys:
		work = m.previewChoices(m.page().next(metadataValues, row.choice.key).question)
	case row != nil:
		narrowed := m.page().next(narrowedFiles, "").question
		narrowed.isPreview = true
		narrowed.conditions = append(narrowed.conditions, row.choice.condition)
		work = m.previewChoices(narrowed)
	}
	if work == nil {
		return nil
	}
	return m.previewRequest.start(m.ctx, func(ctx context.Context) func() {
		select {
		case <-time.After(m.settleTime):
			return work(ctx)
		case <-ctx.Done():
			return nil
		}
	})
}

func remark(style layout.Style, text string) []paragraph {
	if text == "" {
		return nil
	}
	return []paragraph{{line: layout.Styled(style, text)}}
}

func labelled(label, text string) paragraph {
	return paragraph{line: slices.Concat(layout.Styled(layout.Faint, label), layout.Styled(layout.Plain, text))}
}

func loading() []paragraph { return remark(layout.Faint, "Loading…") }

func (m *model) previewFolder(folder entry.Folder) job {
	show := func(listed answer) {
		m.showRows(listed, len(listed.rows))
		if listed.err == nil {
			m.preview.summary = summary(listed.rows)
		}
	}
	if listed, known := m.listings[folder.ID]; known {
		show(listed)
		return nil
	}
	m.preview.paragraphs = loading()
	return m.list(folder, show)
}

// summary counts a listing, in which the folders come first.
func summary(rows []row) string {
	folders := sort.Search(len(rows), func(i int) bool { return rows[i].isFile() })
	return words.Count(folders, "folder") + ", " + words.Count(len(rows)-folders, "file")
}

func (m *model) previewChoices(q question) job {
	ask := m.asker(q)
	total := 0
	if q.kind == narrowedFiles {
		total = m.page().current().choice.count
	}
	return func(ctx context.Context) func() {
		found := ask(ctx)
		return func() { m.showRows(found, max(total, len(found.rows))) }
	}
}

// showRows previews the first of so many rows.
func (m *model) showRows(found answer, total int) {
	shown := found.rows[:min(len(found.rows), mostPreviewRows)]
	paragraphs := make([]paragraph, len(shown))
	for i, row := range shown {
		switch {
		case row.choice != nil:
			paragraphs[i] = labelled(fmt.Sprintf("%*d  ", len(fmt.Sprint(shown[0].choice.count)), row.choice.count), shortValue(row.choice.value))
		case row.isFolder():
			paragraphs[i].line = layout.Styled(layout.Folder, row.entry.Name()+"/")
		default:
			paragraphs[i].line = layout.Styled(layout.Plain, row.entry.Name())
		}
	}
	if total > len(shown) {
		paragraphs = append(paragraphs, remark(layout.Faint, fmt.Sprintf("and %d more", total-len(shown)))...)
	} else if total == 0 {
		paragraphs = remark(layout.Faint, found.remark)
	}
	m.preview.paragraphs = slices.Concat(problem(found.err), paragraphs)
	m.preview.err = found.err
}

func problem(err error) []paragraph {
	if err == nil {
		return nil
	}
	return remark(layout.Failure, err.Error())
}
