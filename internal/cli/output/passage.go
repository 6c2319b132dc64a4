package output

import (
	"slices"

	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/markup"
	"unique-cli/internal/text/words"
)

const (
	linesPerPassage = 2
	// mostRowsPerPassage is how many rows show that answer equally well.
	mostRowsPerPassage = 3
	// rowsOfAGlimpse is how many rows show of a table in which none matches.
	rowsOfAGlimpse = 2
	// mostMatchesWeighed bounds the work in a passage that is full of them.
	mostMatchesWeighed = 200
)

// Passage is a hit's text, with the place in it that answers the search best.
type Passage struct {
	*layout.Page
	marks []layout.Mark
	// Best is an offset of the text's Plain: that of the best match, or else of the first text.
	Best int
	// rows are the rows that answer as well as the one at Best does. There are none unless that is a match in a table's body.
	rows []int
}

// Passage finds the match that has the most different words of the search near it, a phrase above all.
// A row also has the words of its table's header, caption and title.
func (m *Marker) Passage(text *markup.Text, phrases []string) Passage {
	return m.PassageWithin(layout.NewPage(text), 0, len(text.Plain), phrases)
}

// PassageWithin is Passage for a range of a longer text.
func (m *Marker) PassageWithin(page *layout.Page, start, end int, phrases []string) Passage {
	text := page.Text
	p := Passage{Page: page, Best: start}
	w := weigher{text: text, phrases: phrases, phraseWeight: len(m.query.Keywords)}
	for match := range m.analyser.Matches(m.query, text.Plain[start:end]) {
		match.Start += start
		match.End += start
		p.marks = append(p.marks, layout.Mark{Start: match.Start, End: match.End, Style: layout.Match})
		if len(w.matches) < mostMatchesWeighed {
			w.matches = append(w.matches, match)
		}
	}
	if len(w.matches) == 0 {
		isText := func(line markup.Line) bool {
			return line.End > start && line.Kind != markup.Running && !text.IsBlank(line)
		}
		if first := slices.IndexFunc(text.Lines, isText); first >= 0 {
			p.Best = max(start, text.Lines[first].Start)
		}
		return p
	}
	best, bestWeight := 0, -1
	var bestTable *markup.Table
	for i, match := range w.matches {
		line := text.Lines[text.LineAt(match.Start)]
		weight := w.weigh(match, line)
		if weight > bestWeight {
			best, bestWeight, bestTable = i, weight, line.Table
			p.rows = nil
		}
		if weight == bestWeight && isBodyRow(line) && line.Table == bestTable && !slices.Contains(p.rows, line.Row) {
			p.rows = append(p.rows, line.Row)
		}
	}
	p.Best = p.marks[best].Start
	p.marks[best].Style |= layout.Current
	return p
}

func isBodyRow(line markup.Line) bool {
	return line.Kind == markup.TableRow && line.Row >= line.Table.HeaderRows
}

// weigher says how well a match answers the search.
type weigher struct {
	text         *markup.Text
	matches      []words.Match
	phrases      []string
	phraseWeight int
}

func (w weigher) weigh(match words.Match, line markup.Line) int {
	const (
		reach = 100 // bytes, about what shows after a match in prose
		// A word counts for more than all that only breaks a tie.
		perWord = 100
	)
	start, end := line.Start, line.End
	if line.Kind != markup.TableRow {
		start, end = proseRound(w.text, match.Start)
		start, end = max(start, match.Start-reach/4), min(end, max(match.Start+reach, match.End))
	}
	near := w.keywordsIn(start, end, nil)
	weight := 1
	switch {
	case isBodyRow(line):
		weight += len(near)
		near = w.keywordsIn(titleOf(w.text, line.Table).Start, w.text.Lines[line.Table.Rows[line.Table.HeaderRows].Line].Start, near)
	case line.Kind == markup.Running:
		weight = 0
	}
	for _, phrase := range w.phrases {
		if words.NewRow(w.text.Plain[start:end]).Holds(words.NewRow(phrase)) {
			weight += perWord * w.phraseWeight
		}
	}
	return weight + perWord*len(near)
}

// keywordsIn adds the different words of the search in a range to those that are known.
func (w weigher) keywordsIn(start, end int, known []int) []int {
	for _, match := range w.matches {
		if match.Start >= start && match.End <= end && !slices.Contains(known, match.Keyword) {
			known = append(known, match.Keyword)
		}
	}
	return known
}

// titleOf gives the heading that stands directly above a table, or else the table's first line.
func titleOf(text *markup.Text, table *markup.Table) markup.Line {
	first := table.Rows[0].Line
	if table.Caption >= 0 {
		first = min(first, table.Caption)
	}
	above := first - 1
	for above >= 0 && text.IsBlank(text.Lines[above]) {
		above--
	}
	if above >= 0 && text.Lines[above].Kind == markup.Heading {
		return text.Lines[above]
	}
	return text.Lines[first]
}

// proseRound gives the text round an offset, as far as an excerpt could reach and no table or running header comes between.
func proseRound(text *markup.Text, at int) (start, end int) {
	first := text.LineAt(at)
	last := first
	from, to := layout.Near(text.Plain, 0, len(text.Plain), at)
	isProse := func(line markup.Line) bool { return line.Table == nil && line.Kind != markup.Running }
	for isProse(text.Lines[first]) && first > 0 && isProse(text.Lines[first-1]) && text.Lines[first].Start > from {
		first--
	}
	for isProse(text.Lines[last]) && last+1 < len(text.Lines) && isProse(text.Lines[last+1]) && text.Lines[last].End < to {
		last++
	}
	return max(from, text.Lines[first].Start), min(to, text.Lines[last].End)
}

// table gives the table that the best place is in, or is the title of. It is nil for prose.
func (p Passage) table() *markup.Table {
	number := p.Text.LineAt(p.Best)
	best := p.Text.Lines[number]
	for _, line := range p.Text.Lines[number:] {
		switch {
		case line.Table != nil && len(line.Table.Rows) > 0:
			return line.Table
		case !p.Text.IsBlank(line) && (line != best || line.Kind != markup.Heading):
			return nil
		}
	}
	return nil
}

// Lines shows the best place: an excerpt of prose, or whole rows under their header and caption.
func (p Passage) Lines(width int) (lines []layout.Line) {
	if len(p.Text.Lines) == 0 {
		return []layout.Line{nil}
	}
	table := p.table()
	if table == nil {
		return p.prose().Excerpt(layout.Current, layout.Columns(width), linesPerPassage)
	}
	var above []markup.Line
	if title := titleOf(p.Text, table); title.Kind == markup.Heading && (len(p.rows) == 0 || p.Paint(title.Start, title.End, p.marks).Has(layout.Match)) {
		above = append(above, title)
	}
	if table.Caption >= 0 {
		above = append(above, p.Text.Lines[table.Caption])
	}
	for _, line := range above {
		lines = append(lines, p.Paint(line.Start, line.End, p.marks).Excerpt(layout.Match, layout.Columns(width), linesPerPassage)...)
	}
	rows := p.rows[:min(len(p.rows), mostRowsPerPassage)]
	for row := table.HeaderRows; len(p.rows) == 0 && row < min(len(table.Rows), table.HeaderRows+rowsOfAGlimpse); row++ {
		rows = append(rows, row)
	}
	lines = append(lines, p.Rows(table, rows, width, p.marks)...)
	if more := len(p.rows) - len(rows); more > 0 {
		lines = append(lines, layout.Styled(layout.Faint, "and "+words.Count(more, "more matching row")).Cut(width))
	}
	return lines
}

func (p Passage) prose() layout.Line {
	start, end := proseRound(p.Text, p.Best)
	return p.Paint(start, end, p.marks)
}

// Line shows the best place in one line.
func (p Passage) Line(width int) layout.Line {
	if len(p.Text.Lines) == 0 {
		return nil
	}
	if line := p.Text.Lines[p.Text.LineAt(p.Best)]; line.Kind == markup.TableRow {
		return p.Row(line, width, p.marks).Without(layout.Current)
	}
	return p.prose().Excerpt(layout.Current, layout.Columns(width), 1)[0].Without(layout.Current)
}
