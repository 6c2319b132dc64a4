package browse

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

const (
	// sizesFrom is the width of list that has room for the files' sizes.
	sizesFrom = 44
	// leastForFolder is the room behind a name in which a part of its folder still says something.
	leastForFolder = 8
)

// View draws only the rows in view, so a long list costs no more than a short one.
func (m *model) View() tea.View {
	title, cursor := m.title()
	var rows []string
	if !m.onlyReads() {
		rows = append(rows, m.render(title))
	}
	rows = append(rows, m.body()...)
	rows = append(rows, m.render(m.status().Cut(m.width)), m.render(m.keyLine()))
	view := tea.NewView(strings.Join(rows[:min(len(rows), m.height)], "\n"))
	view.AltScreen = true
	if m.mode == typing || m.typesInMenu() {
		view.Cursor = tea.NewCursor(cursor, 0)
	} else if m.asking != "" {
		view.Cursor = tea.NewCursor(m.status().Width(), max(m.height-2, 0))
	}
	return view
}

func (m *model) body() []string {
	l := m.panes()
	if m.mode == helping {
		return m.renderAll(m.help(), m.bodySize())
	}
	previewRows := m.renderAll(m.previewLines(l), l.preview)
	if m.mode == reading {
		return previewRows
	}
	listRows := m.listRows(l.list)
	if l.isStacked {
		return append(listRows, previewRows...)
	}
	for i := range listRows {
		listRows[i] += m.render(layout.Styled(layout.Faint, divider)) + previewRows[i]
	}
	return listRows
}

// renderAll fills a pane's height.
func (m *model) renderAll(lines []layout.Line, pane size) []string {
	rows := make([]string, pane.height)
	for i, l := range lines[:min(len(lines), pane.height)] {
		rows[i] = m.render(l.Cut(pane.width))
	}
	return rows
}

func (m *model) listRows(pane size) []string {
	p := m.page()
	var rows []string
	for at := p.top; at < len(p.rows) && len(rows) < pane.height; at++ {
		row := &p.rows[at]
		gutter := []byte("   ")
		if at == p.cursor {
			gutter[0] = '>'
		}
		if row.isFile() && m.marked[row.entry.ID()] {
			gutter[1] = '*'
		}
		right := layout.Styled(layout.Faint, aside(row, pane.width))
		label := p.label(row, pane.width-len(gutter)-right.Width()-1)
		line := layout.Spread(append(layout.Styled(layout.Strong, string(gutter)), label...), right, pane.width)
		if at == p.cursor {
			rows = append(rows, renderBar(line))
		} else {
			rows = append(rows, m.render(line))
		}
		if row.hit != nil {
			const indent = 5
			rows = append(rows, m.render(slices.Concat(layout.Blank(indent), row.passage().Line(max(pane.width-indent, 1))).Fit(pane.width)))
		}
	}
	for len(rows) < pane.height {
		rows = append(rows, m.render(layout.Blank(pane.width)))
	}
	return rows[:pane.height]
}

// label puts a file's name before its folder, so that a narrow list cuts off the folder.
func (p *page) label(row *row, width int) layout.Line {
	switch {
	case row.choice != nil && p.kind == metadataKeys:
		return layout.Styled(layout.Plain, row.choice.key).CutMiddle(width)
	case row.choice != nil:
		return layout.Styled(layout.Plain, shortValue(row.choice.value)).CutMiddle(width)
	case row.isFolder():
		return layout.Styled(layout.Folder, row.entry.Name()+"/").CutMiddle(width)
	}
	names := row.entry.Folder.Names
	below := strings.Join(names[min(len(p.folder.Names), len(names)):], "/")
	path := below + "/" + row.entry.Name()
	var marks []layout.Mark
	if p.kind == nameMatches {
		marks = layout.Matches(fuzzy.Highlights(p.query, path))
	}
	name := layout.Marked(layout.Plain, path, len(below)+1, len(path), marks).CutMiddle(width)
	if below == "" || width-name.Width() < leastForFolder {
		return name
	}
	return slices.Concat(name, layout.Blank(2), layout.Marked(layout.Faint, path, 0, len(below), marks).CutMiddle(width-name.Width()-2))
}

// aside is what stands at the right end of a row.
func aside(row *row, width int) string {
	switch {
	case row.choice != nil:
		return fmt.Sprint(row.choice.count)
	case row.hit != nil && row.hit.StartPage > 0:
		return fmt.Sprint("p.", row.hit.StartPage)
	case row.isGuess:
		return "guess"
	case row.hit == nil && row.isFile() && row.entry.File.ByteSize != nil && width >= sizesFrom:
		return output.Size(row.entry.File.Size())
	}
	return ""
}

// inSoMany says what a menu's count counts.
func (p *page) inSoMany(count int) string {
	if p.found != nil && len(p.found.rows) > 0 && p.found.rows[0].hit != nil {
		return "in " + words.Count(count, "hit")
	}
	return "in " + words.Count(count, "file")
}

func (m *model) previewLines(l panes) []layout.Line {
	var name, place layout.Line
	switch row := m.preview.of; {
	case row == nil:
		return nil
	case row.choice != nil && m.page().kind == metadataKeys:
		name = layout.Styled(layout.Strong, row.choice.key)
		place = layout.Styled(layout.Faint, m.page().inSoMany(row.choice.count))
	case row.choice != nil:
		name = layout.Styled(layout.Strong, row.choice.String())
		place = layout.Styled(layout.Faint, m.page().inSoMany(row.choice.count))
	case row.isFolder():
		name = layout.Styled(layout.Strong, row.entry.Name()+"/")
		place = layout.Styled(layout.Faint, m.preview.summary)
	default:
		name = layout.Styled(layout.Strong, row.entry.Name())
		if len(m.Readings) > 1 {
			name = append(name, layout.Styled(layout.Faint, fmt.Sprintf("  file %d/%d", m.page().cursor+1, len(m.Readings)))...)
		}
		place = layout.Styled(layout.Faint, row.entry.Folder.Path())
	}
	page := layout.Styled(layout.Faint, m.whereabouts())
	width := l.preview.width
	if l.isStacked {
		name = slices.Concat(layout.Styled(layout.Faint, "── "), name.CutMiddle(width-4), layout.Blank(1))
		name = append(name, layout.Styled(layout.Faint, strings.Repeat("─", max(width-name.Width(), 0)))...)
	}
	room := width - page.Width()
	title := []layout.Line{name.CutMiddle(width), slices.Concat(place.CutStart(room-1).Fit(room), page)}
	return append(title, m.preview.lines(m.preview.matches.marksIn)...)
}
