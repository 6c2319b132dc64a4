package grep

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// Line is a line that matches, or one near it. The lines that one match runs over are one Line, joined by spaces.
type Line struct {
	Text string
	// StartPage and EndPage are those of the chunk in which the line's first match starts. They are 0 without pages.
	StartPage, EndPage int
	// Matches are places in Text. A line of context has none.
	Matches []Span
	// AfterGap is set unless the line directly follows the one before it in the result.
	AfterGap bool
}

// IsContext reports a line that is shown only for being near a match.
func (l Line) IsContext() bool { return len(l.Matches) == 0 }

// Occurs reports whether the document holds a match.
func (p *Pattern) Occurs(d Document) bool { return len(p.matches(d, 1)) > 0 }

// In gives the matches in a passage.
func (p *Pattern) In(passage string) []Span { return p.find(passage, -1) }

// Lines gives the lines that match, each with up to context lines before and after it.
func (p *Pattern) Lines(d Document, context int) []Line {
	var lines []Line
	// next is the start of the first line that has been neither taken nor passed over.
	next := 0
	take := func(start, end int, matches []Span) {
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
	for _, found := range d.stretches(p.matches(d, -1)) {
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

// matches gives up to most matches in the text, or all if most is negative, and also those across a cut word.
func (p *Pattern) matches(d Document, most int) []Span {
	if d.text == "" {
		return nil
	}
	spans := p.find(d.text, most)
	for _, cut := range d.cuts {
		start := d.lineStart(cut)
		mended := d.text[start:cut] + d.text[cut+1:d.lineEnd(cut+1)]
		for _, span := range p.find(mended, -1) {
			if start+span[0] < cut && start+span[1] > cut {
				spans = append(spans, Span{start + span[0], start + span[1] + 1})
			}
		}
	}
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a[0], b[0]) })
	return spans
}

// stretch is the whole lines that one or more matches lie on.
type stretch struct {
	start, end int
	matches    []Span
}

func (d Document) stretches(matches []Span) []stretch {
	var all []stretch
	for _, match := range matches {
		match = d.trimmed(match)
		if len(all) == 0 || match[0] > all[len(all)-1].end {
			all = append(all, stretch{start: d.lineStart(match[0]), end: d.lineEnd(match[0])})
		}
		last := &all[len(all)-1]
		last.matches = append(last.matches, match)
		if match[1] > last.end {
			last.end = d.lineEnd(match[1])
		}
	}
	return all
}

// trimmed drops the white space at the ends of a match, which would draw in a line that holds nothing of it.
func (d Document) trimmed(match Span) Span {
	text := strings.TrimRightFunc(d.text[match[0]:match[1]], unicode.IsSpace)
	end := match[0] + len(text)
	return Span{end - len(strings.TrimLeftFunc(text, unicode.IsSpace)), end}
}

func (d Document) line(start, end int, matches []Span) Line {
	from := d.pieceAt(start)
	if len(matches) > 0 {
		from = d.pieceAt(matches[0][0])
	}
	for i, match := range matches {
		matches[i] = Span{match[0] - start, match[1] - start}
	}
	// The copy lets go of the document while the line is kept.
	text := strings.Clone(strings.ReplaceAll(d.text[start:end], "\n", " "))
	return Line{Text: text, StartPage: from.startPage, EndPage: from.endPage, Matches: matches}
}
