package browse

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/fuzzy"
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
	rows := []string{title.render(m.Colour, false)}
	rows = append(rows, m.body()...)
	rows = append(rows, m.status().cut(m.width).render(m.Colour, false), m.keyLine().render(m.Colour, false))
	view := tea.NewView(strings.Join(rows[:min(len(rows), m.height)], "\n"))
	view.AltScreen = true
	if m.mode == typing {
		view.Cursor = tea.NewCursor(cursor, 0)
	}
	return view
}

func (m *model) body() []string {
	l := m.layout()
	if m.mode == helping {
		return m.renderAll(help(m.Picks), size{m.width, max(m.height-frameRows, 0)})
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
		return styled(plain, row.choice.key)
	case row.choice != nil:
		return styled(plain, shortValue(row.choice.value))
	case row.isFolder():
		return styled(folderName, row.entry.Name()+"/")
	}
	names := row.entry.Folder.Names
	below := strings.Join(names[min(len(p.folder.Names), len(names)):], "/")
	path := below + "/" + row.entry.Name()
	var ranges [][2]int
	if p.kind == nameMatches {
		ranges = fuzzy.Highlights(p.query, path)
	}
	name := highlighted(plain, path, len(below)+1, len(path), ranges)
	if below == "" || width-name.width() < leastForFolder {
		return name
	}
	return slices.Concat(name, blank(2), highlighted(faint, path, 0, len(below), ranges))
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

func (m *model) previewLines(l layout) []line {
	var name, place, page line
	switch row := m.preview.of; {
	case row == nil:
		return nil
	case row.choice != nil && m.page().kind == metadataKeys:
		name = styled(strong, row.choice.key)
		place = styled(faint, fmt.Sprintf("in %d file(s)", row.choice.count))
	case row.choice != nil:
		name = styled(strong, row.choice.String())
		place = styled(faint, fmt.Sprintf("in %d file(s)", row.choice.count))
	case row.isFolder():
		name = styled(strong, row.entry.Name()+"/")
		place = styled(faint, m.preview.summary)
	default:
		name = styled(strong, row.entry.Name())
		place = styled(faint, row.entry.Folder.Path())
	}
	// The page's own heading may have scrolled away.
	if top := m.preview.top.paragraph; top < len(m.preview.paragraphs) && m.preview.paragraphs[top].isContent {
		page = styled(faint, pageRange(m.preview.paragraphs[top].page, 0))
	}
	width := l.preview.width
	if l.isStacked {
		name = slices.Concat(styled(faint, "── "), name, blank(1)).cut(width)
		name = append(name, styled(faint, strings.Repeat("─", max(width-name.width(), 0)))...)
	}
	title := []line{name, spread(place.cutStart(width-page.width()-1), page, width)}
	return append(title, m.preview.lines(l.previewText(), m.preview.marks)...)
}
