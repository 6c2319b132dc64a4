package browse

import "unique-cli/internal/text/layout"

const (
	// sideBySideFrom is the width from which two panes are both wide enough to read. Below it they are stacked.
	sideBySideFrom = 64
	// listPercent is the list's share of the width.
	listPercent = 45
	// widestList leaves the rest of a wide screen to the text.
	widestList = 60
	// frameRows are the title, the status line and the keys.
	frameRows = 3
	// previewTitleRows are the name and the folder.
	previewTitleRows = 2
	// divider stands between two panes that are side by side.
	divider = " │ "
)

type size struct{ width, height int }

// panes divide the screen between the title and the status line. The list has no width while it is not shown.
type panes struct {
	list, preview size
	isStacked     bool
}

func (m *model) bodySize() size {
	height := m.height - frameRows
	if m.onlyReads() {
		height++ // there is no title
	}
	return size{m.width, max(height, 0)}
}

func (m *model) panes() panes {
	body := m.bodySize()
	switch {
	case m.mode == reading:
		return panes{list: size{height: body.height}, preview: body}
	case m.width < sideBySideFrom:
		list := size{body.width, (body.height - previewTitleRows + 1) / 2}
		list.height = min(max(list.height, 1), body.height)
		return panes{list: list, preview: size{body.width, body.height - list.height}, isStacked: true}
	}
	list := size{min(body.width*listPercent/100, widestList), body.height}
	return panes{list: list, preview: size{body.width - list.width - layout.Width(divider), body.height}}
}

// previewText is the preview without its own title.
func (l panes) previewText() size {
	return size{max(l.preview.width, 1), max(l.preview.height-previewTitleRows, 1)}
}

// rowsInView counts the list's rows on the screen. A hit takes two lines, one of them for its text.
func (m *model) rowsInView() int {
	height := m.panes().list.height
	if rows := m.page().rows; len(rows) > 0 && rows[0].hit != nil {
		return height / 2
	}
	return height
}

// activeHeight is how far a key that moves by a screen goes.
func (m *model) activeHeight() int {
	if m.mode == reading {
		return m.panes().previewText().height
	}
	return m.rowsInView()
}
