package browse

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/fuzzy"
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
		rows = append(rows, title.render(m.Colour, false))
	}
	rows = append(rows, m.body()...)
	rows = append(rows, m.status().cut(m.width).render(m.Colour, false), m.keyLine().render(m.Colour, false))
	view := tea.NewView(strings.Join(rows[:min(len(rows), m.height)], "\n"))
	view.AltScreen = true
	if m.mode == typing || m.typesInMenu() {
		view.Cursor = tea.NewCursor(cursor, 0)
	} else if m.asking != "" {
		view.Cursor = tea.NewCursor(m.status().width(), max(m.height-2, 0))
	}
	return view
}

func (m *model) body() []string {
	l := m.layout()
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
		listRows[i] += styled(faint, divider).render(m.Colour, false) + previewRows[i]
	}
	return listRows
}

// renderAll fills a pane's height.
func (m *model) renderAll(lines []line, pane size) []string {
	rows := make([]string, pane.height)
	for i, l := range lines[:min(len(lines), pane.height)] {
		rows[i] = l.cut(pane.width).render(m.Colour, false)
	}
	return rows
}

func (m *model) listRows(pane size) []string {
	p := m.page()
	rows := make([]string, pane.height)
	for i := range rows {
		at := p.top + i
		if at >= len(p.rows) {
			rows[i] = blank(pane.width).render(m.Colour, false)
			continue
		}
		row := &p.rows[at]
		gutter := []byte("   ")
		if at == p.cursor {
			gutter[0] = '>'
		}
		if row.isFile() && m.marked[row.entry.ID()] {
			gutter[1] = '*'
		}
		right := styled(faint, aside(row, pane.width))
		label := p.label(row, pane.width-len(gutter)-right.width()-1)
		rows[i] = spread(append(styled(strong, string(gutter)), label...), right, pane.width).render(m.Colour, at == p.cursor)
	}
	return rows
}

// label puts a file's name before its folder, so that a narrow list cuts off the folder.
func (p *page) label(row *row, width int) line {
	switch {
	case row.choice != nil && p.kind == metadataKeys:
		return styled(plain, row.choice.key).cutMiddle(width)
	case row.choice != nil:
		return styled(plain, shortValue(row.choice.value)).cutMiddle(width)
	case row.isFolder():
		return styled(folderName, row.entry.Name()+"/").cutMiddle(width)
	}
	names := row.entry.Folder.Names
	below := strings.Join(names[min(len(p.folder.Names), len(names)):], "/")
	path := below + "/" + row.entry.Name()
	var marks []mark
	if p.kind == nameMatches {
		for _, found := range fuzzy.Highlights(p.query, path) {
			marks = append(marks, mark{found[0], found[1], match})
		}
	}
	name := highlighted(plain, path, len(below)+1, len(path), marks).cutMiddle(width)
	if below == "" || width-name.width() < leastForFolder {
		return name
	}
	return slices.Concat(name, blank(2), highlighted(faint, path, 0, len(below), marks).cutMiddle(width-name.width()-2))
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

func (m *model) previewLines(l layout) []line {
	var name, place line
	switch row := m.preview.of; {
	case row == nil:
		return nil
	case row.choice != nil && m.page().kind == metadataKeys:
		name = styled(strong, row.choice.key)
		place = styled(faint, m.page().inSoMany(row.choice.count))
	case row.choice != nil:
		name = styled(strong, row.choice.String())
		place = styled(faint, m.page().inSoMany(row.choice.count))
	case row.isFolder():
		name = styled(strong, row.entry.Name()+"/")
		place = styled(faint, m.preview.summary)
	default:
		name = styled(strong, row.entry.Name())
		if len(m.Readings) > 1 {
			name = append(name, styled(faint, fmt.Sprintf("  file %d/%d", m.page().cursor+1, len(m.Readings)))...)
		}
		place = styled(faint, row.entry.Folder.Path())
	}
	page := styled(faint, m.whereabouts())
	width := l.preview.width
	if l.isStacked {
		name = slices.Concat(styled(faint, "── "), name.cutMiddle(width-4), blank(1))
		name = append(name, styled(faint, strings.Repeat("─", max(width-name.width(), 0)))...)
	}
	room := width - page.width()
	title := []line{name.cutMiddle(width), slices.Concat(place.cutStart(room-1).fit(room), page)}
	return append(title, m.preview.lines(l.previewText(), m.preview.matches.marksIn)...)
}
