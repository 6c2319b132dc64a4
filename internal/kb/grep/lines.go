package grep

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/markup"
)

// Span is the start and the end of a match, in bytes.
type Span = [2]int

// Line is a line that matches, or one near it. The lines that one match runs over are one Line, joined by spaces.
type Line struct {
	Text string
	// StartPage and EndPage are those of the chunk in which the line's first match starts. They are 0 without pages.
	StartPage, EndPage int
	// Matches are places in Text. A line of context has none.
	Matches []Span
	// AfterGap is set unless the line directly follows the one before it in the result.
	AfterGap bool
	// Seen is the line as a reader sees it. For a cell of an HTML table, that is the whole row.
	Seen Seen
	// start and end are the line's place in its document.
	start, end int
}

// Seen is a range of a parsed text's Plain, with the matches in it. Those too are ranges of Plain.
// Its Text is nil where a line is to be shown as it is stored, because the match is in its markup.
type Seen struct {
	Text       *markup.Text
	Start, End int
	Matches    []Span
}

// String gives the range as one line.
func (s Seen) String() string { return strings.ReplaceAll(s.Text.Export(s.Start, s.End), "\n", " ") }

// IsContext reports a line that is shown only for being near a match.
func (l Line) IsContext() bool { return len(l.Matches) == 0 }

// In gives the matches in a passage that has no markup.
func (p *Pattern) In(passage string) (spans []Span) {
	if !p.mayOccurIn(passage) {
		return nil
	}
	for _, m := range p.matches(Document{text: passage, pieces: []piece{{}}}, -1) {
		spans = append(spans, Span{m.start, m.end})
	}
	return spans
}

// lines gives the lines that the matches lie on, each with up to context lines before and after it.
func (d *Document) lines(matches []match, context int) []Line {
	var lines []Line
	// next is the start of the first line that has been neither taken nor passed over.
	next := 0
	take := func(start, end int, matches []match) {
		line := d.line(start, end, matches)
		line.AfterGap = start > next || len(lines) == 0
		lines = append(lines, line)
		next = end + 1
	}
	takeContextAfter := func(limit int) {
		for taken := 0; taken < context && len(lines) > 0 && next < limit; taken++ {
			take(next, d.lineEnd(next), nil)
		}
	}
	for _, found := range d.stretches(matches) {
		takeContextAfter(found.start)
		from := found.start
		for taken := 0; taken < context && from > next; taken++ {
			from = d.lineStart(from - 1)
		}
		for ; from < found.start; from = next {
			take(from, d.lineEnd(from), nil)
		}
		take(found.start, found.end, found.matches)
	}
	takeContextAfter(len(d.text))
	return lines
}

// matches gives up to most matches in the text, or all if most is negative.
func (p *Pattern) matches(d Document, most int) (all []match) {
	if d.text == "" {
		return nil
	}
	s := search{Pattern: p, Document: d, visited: make([]int, len(p.program.Inst)*int(kinds))}
	for at := 0; len(all) != most; {
		m, found := s.first(at, len(d.text), true)
		if !found {
			break
		}
		if m.crosses { // a match within one line is certain, so it comes first
			if certain, found := s.first(m.start, m.end-1, false); found {
				m = certain
			}
		}
		all = append(all, m)
		at = m.end
		if m.start == m.end {
			_, size := utf8.DecodeRuneInString(d.text[at:])
			at += max(size, 1)
		}
	}
	return all
}

// stretch is the whole lines that one or more matches lie on.
type stretch struct {
	start, end int
	matches    []match
	// hasOwn is set if one of the lines matches by itself.
	hasOwn bool
}

// stretches never joins two lines that each match by themselves, so each of those is counted.
func (d *Document) stretches(matches []match) []stretch {
	var all []stretch
	for i, m := range matches {
		m = d.trimmed(m)
		if len(all) == 0 || m.start > all[len(all)-1].end {
			all = append(all, stretch{start: d.lineStart(m.start), end: d.lineEnd(m.start)})
		}
		last := &all[len(all)-1]
		if m.end > last.end {
			end := d.lineEnd(m.end)
			if last.hasOwn && i+1 < len(matches) && matches[i+1].end <= end {
				continue
			}
			last.end = end
		}
		last.matches = append(last.matches, m)
		last.hasOwn = last.hasOwn || !m.crosses
	}
	return all
}

// trimmed drops the white space at the ends of a match, which would draw in a line that holds nothing of it.
func (d *Document) trimmed(m match) match {
	text := strings.TrimRightFunc(d.text[m.start:m.end], unicode.IsSpace)
	m.end = m.start + len(text)
	m.start = m.end - len(strings.TrimLeftFunc(text, unicode.IsSpace))
	return m
}

// line writes a line break as a space. A border is left out where a match read it so, or where it has its space.
func (d *Document) line(start, end int, matches []match) Line {
	from := d.pieceAt(start)
	if len(matches) > 0 {
		from = d.pieceAt(matches[0].start)
	}
	line := Line{StartPage: from.startPage, EndPage: from.endPage, start: start, end: end}
	var text strings.Builder
	for _, m := range matches {
		text.WriteString(d.text[start:m.start])
		closed := map[int]bool{}
		for border := m.closed; border != nil; border = border.earlier {
			closed[border.offset] = true
		}
		matchStart := text.Len()
		for at := m.start; at < m.end; at++ {
			if d.text[at] != '\n' {
				text.WriteByte(d.text[at])
			} else if !closed[at] && (!d.isBorder(at) || (d.text[at-1] != ' ' && d.text[at+1] != ' ')) {
				text.WriteByte(' ')
			}
		}
		line.Matches = append(line.Matches, Span{matchStart, text.Len()})
		line.Seen.Matches = append(line.Seen.Matches, Span{m.start, m.end})
		start = m.end
	}
	text.WriteString(d.text[start:end])
	line.Text = text.String()
	return line
}
