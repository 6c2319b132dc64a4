package output

import (
	"slices"
	"strings"

	"unique-cli/internal/kb/grep"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/markup"
	"unique-cli/internal/text/words"
)

const (
	// linesPerMatch is the room for the excerpt of a long line, with its path.
	linesPerMatch = 3
	// grepIndent sets off all but a match's first line.
	grepIndent = 4
)

// seenLines prints a file's lines for a person: an excerpt of prose, or a table's rows under its header.
func (g *Grep) seenLines(path layout.Line, lines []grep.Line) {
	var page *layout.Page
	for number := 0; number < len(lines); {
		line := lines[number]
		g.separate(line, number)
		if page == nil && line.Seen.Text != nil {
			page = layout.NewPage(line.Seen.Text)
		}
		rows := g.rowsFrom(lines[number:])
		if len(rows) > 0 {
			g.tableRows(path, page, rows)
			number += len(rows)
			continue
		}
		g.excerpt(slices.Concat(path, layout.Styled(layout.Faint, pageMark(line))), page, line)
		number++
	}
}

// tableOf gives the table whose rows a line is made of, or nil.
func tableOf(seen grep.Seen) *markup.Table {
	if seen.Text == nil || len(seen.Text.Lines) == 0 {
		return nil
	}
	first, last := seen.Text.Lines[seen.Text.LineAt(seen.Start)], seen.Text.Lines[seen.Text.LineAt(seen.End)]
	if first.Kind != markup.TableRow || last.Kind != markup.TableRow || first.Table != last.Table {
		return nil
	}
	return first.Table
}

// rowsFrom gives the first lines that can share one header: those of one table on one page.
func (g *Grep) rowsFrom(lines []grep.Line) []grep.Line {
	table := tableOf(lines[0].Seen)
	if table == nil {
		return nil
	}
	count := 1
	for count < len(lines) && tableOf(lines[count].Seen) == table && lines[count].StartPage == lines[0].StartPage && (!g.Separators || !lines[count].AfterGap) {
		count++
	}
	return lines[:count]
}

func (g *Grep) tableRows(path layout.Line, page *layout.Page, lines []grep.Line) {
	text, table := page.Text, tableOf(lines[0].Seen)
	var rows []int
	var marks []layout.Mark
	named := lines[0]
	for _, line := range lines {
		marks = append(marks, layout.Matches(line.Seen.Matches)...)
		for _, row := range text.Lines[text.LineAt(line.Seen.Start) : text.LineAt(line.Seen.End)+1] {
			if isBodyRow(row) {
				rows = append(rows, row.Row)
			}
		}
		if named.IsContext() {
			named = line
		}
	}
	var caption layout.Line
	if table.Caption >= 0 {
		caption = page.Paint(text.Lines[table.Caption].Start, text.Lines[table.Caption].End, nil)
	}
	g.labelled(slices.Concat(path, layout.Styled(layout.Faint, pageMark(named))), caption)
	g.p.Lines(layout.Hang(layout.Blank(grepIndent), grepIndent, page.Rows(table, rows, g.room(), marks))...)
}

func (g *Grep) room() int { return max(g.p.Width-grepIndent, narrowestPassage) }

// excerpt shows a long line round its first match, and counts the matches that are not in view.
func (g *Grep) excerpt(label layout.Line, page *layout.Page, line grep.Line) {
	text, start, end := line.Text, 0, len(line.Text)
	marks := layout.Matches(line.Matches)
	paint := func(from, to int) layout.Line { return layout.Marked(layout.Plain, text, from, to, marks) }
	if line.Seen.Text != nil {
		text, start, end = page.Text.Plain, line.Seen.Start, line.Seen.End
		marks = layout.Matches(line.Seen.Matches)
		paint = func(from, to int) layout.Line { return page.Paint(from, to, marks) }
	}
	if len(marks) == 0 {
		g.labelled(label, paint(layout.Near(text, start, end, start)))
		return
	}
	shown := g.labelled(label, paint(layout.Near(text, start, end, marks[0].Start)))
	// The matches in view are counted by their letters, since a line break may have parted one.
	inView := lettersOf(shown, layout.Match)
	for i, mark := range marks {
		inView -= lettersOf(paint(mark.Start, mark.End), layout.Match)
		if inView < 0 && i > 0 {
			note := "and " + words.Count(len(marks)-i, "more time") + " in this line"
			g.p.Lines(slices.Concat(layout.Blank(grepIndent), layout.Styled(layout.Faint, note)))
			return
		}
	}
}

// lettersOf counts the bytes that have a style, but for spaces.
func lettersOf(line layout.Line, style layout.Style) (count int) {
	for _, span := range line {
		if span.Style.Has(style) {
			count += len(span.Text) - strings.Count(span.Text, " ")
		}
	}
	return count
}

// labelled prints an excerpt behind a label, and gives what it has shown.
func (g *Grep) labelled(label, text layout.Line) (shown layout.Line) {
	lines := text.Excerpt(layout.Match, layout.Room{First: g.p.Width - label.Width(), Rest: g.room()}, linesPerMatch)
	shown = slices.Concat(lines...)
	g.p.Lines(layout.Hang(label, grepIndent, lines)...)
	return shown
}
