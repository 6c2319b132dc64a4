package grep

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/text/markup"
)

// A pattern is sought in two texts: the one that a reader sees, so that a phrase may cross markup,
// and the stored one, so that markup and a link's address can be sought too.

// mayOccurIn is false for a text that lacks a word which every match holds.
func (p *Pattern) mayOccurIn(text string) bool {
	return len(p.needed) == 0 || bytes.Contains(skeleton(text), p.needed)
}

// mayOccur spares most files the parsing.
func (p *Pattern) mayOccur(d Document) bool {
	return d.text != "" && (p.mayOccurIn(d.text) || p.mayOccurIn(d.joined().Unbroken()))
}

// Occurs reports whether the document holds a match.
func (p *Pattern) Occurs(d Document) bool {
	if !p.mayOccur(d) {
		return false
	}
	hasNames := strings.Contains(d.text, "<") || strings.Contains(d.text, "&")
	if !hasNames && len(p.matches(d, 1)) > 0 {
		return true
	}
	parsed := d.joined().Parse()
	seen := d.asSeen(parsed)
	return len(seen.withText(p.matches(seen, 1))) > 0 || len(p.find(d, parsed).inStored()) > 0
}

// found is the matches in both texts of a document.
type found struct {
	parsed       *markup.Text
	stored, seen Document
	// ofStored has no match that only met the name of a tag, an entity or a comment.
	ofStored, ofSeen []match
}

func (p *Pattern) find(d Document, parsed *markup.Text) *found {
	f := &found{parsed: parsed, stored: d, seen: d.asSeen(parsed), ofStored: p.matches(d, -1)}
	if parsed.Plain == d.text {
		f.ofSeen = f.ofStored
		return f
	}
	f.ofSeen = f.seen.withText(p.matches(f.seen, -1))
	f.ofStored = slices.DeleteFunc(f.ofStored, func(m match) bool {
		m = d.trimmed(m)
		// In a link's address, which nobody sees, the amp of example.com would be a puzzling match.
		if _, isSeen := parsed.PlainOffset(m.start); !isSeen && unicode.IsLetter(d.runeBefore(m.start)) && unicode.IsLetter(d.runeAt(m.start)) {
			return true
		}
		return parsed.MatchesName(m.start, m.end, strings.ContainsAny(d.text[m.start:m.end], p.signs))
	})
	return f
}

// withText drops the matches of white space alone, which may be ours and not the file's.
func (d *Document) withText(matches []match) []match {
	for i, m := range matches {
		matches[i] = d.trimmed(m)
	}
	return slices.DeleteFunc(matches, func(m match) bool { return m.start == m.end })
}

// moved gives a match of the seen text its place in the stored one.
func (f *found) moved(m match) match {
	moved := match{}
	moved.start, moved.end = f.parsed.StoredRange(m.start, m.end)
	moved.crosses = strings.Contains(f.stored.text[moved.start:moved.end], "\n")
	for border := m.closed; border != nil; border = border.earlier {
		offset, _ := f.parsed.StoredRange(border.offset, border.offset+1)
		moved.closed = &closedBorder{offset, moved.closed}
	}
	return moved
}

// inStored gives all matches as places in the stored text. Where both texts match, the stored one's
// match counts, so that a pipe gets the lines that it got before markup was understood.
func (f *found) inStored() (all []match) {
	if f.parsed.Plain == f.stored.text {
		return f.ofStored
	}
	rest := f.ofStored
	for _, m := range f.ofSeen {
		m = f.moved(m)
		for len(rest) > 0 && rest[0].end <= m.start {
			all = append(all, rest[0])
			rest = rest[1:]
		}
		overlaps := (len(rest) > 0 && rest[0].start < m.end) || (len(all) > 0 && all[len(all)-1].end > m.start)
		if !overlaps {
			all = append(all, m)
		}
	}
	return append(all, rest...)
}

// onlyInStored gives the matches that a reader would not see. Where there are others, it leaves out
// those that add nothing: a sign that only a wildcard has met, or the address of a link in a line that shows anyway.
func (f *found) onlyInStored(signs string) (hidden []match) {
	if f.parsed.Plain == f.stored.text {
		return nil
	} else if len(f.ofSeen) == 0 {
		return f.ofStored
	}
	shownLines := map[int]bool{}
	for _, m := range f.ofSeen {
		shownLines[f.parsed.LineAt(m.start)] = true
	}
	rest := f.ofSeen
	for _, m := range f.ofStored {
		start, _ := f.parsed.PlainOffset(m.start)
		end, _ := f.parsed.PlainOffset(m.end)
		for len(rest) > 0 && rest[0].end <= start {
			rest = rest[1:]
		}
		isSeen := len(rest) > 0 && rest[0].start < end
		text := f.stored.text[m.start:m.end]
		isNewWord := start == end && strings.Trim(text, markup.Signs) == text && !shownLines[f.parsed.LineAt(start)]
		if !isSeen && (strings.ContainsAny(text, signs) || isNewWord || strings.TrimSpace(f.parsed.Plain[start:end]) != "") {
			hidden = append(hidden, m)
		}
	}
	return hidden
}

// Lines gives the stored lines that match, each with up to context lines before and after it.
func (p *Pattern) Lines(d Document, context int) []Line {
	if !p.mayOccur(d) {
		return nil
	}
	f := p.find(d, d.joined().Parse())
	lines := d.lines(f.inStored(), context)
	for i, line := range lines {
		lines[i].Seen = f.seenOf(line)
	}
	return lines
}

// seenOf gives the lines that a reader sees in place of a stored line's matches, or of all of it.
func (f *found) seenOf(line Line) Seen {
	seen := Seen{Text: f.parsed, Matches: line.Seen.Matches}
	for i, span := range seen.Matches {
		seen.Matches[i][0], _ = f.parsed.PlainOffset(span[0])
		seen.Matches[i][1], _ = f.parsed.PlainOffset(span[1])
	}
	seen.Start, _ = f.parsed.PlainOffset(line.start)
	seen.End, _ = f.parsed.PlainOffset(line.end)
	if strings.TrimSpace(f.parsed.Plain[seen.Start:seen.End]) == "" {
		seen.End = seen.Start
		return seen
	}
	if count := len(seen.Matches); count > 0 {
		seen.Start, seen.End = seen.Matches[0][0], seen.Matches[count-1][1]
	}
	shown := f.seen.trimmed(match{start: seen.Start, end: seen.End})
	seen.Start = f.parsed.Lines[f.parsed.LineAt(shown.start)].Start
	seen.End = f.parsed.Lines[f.parsed.LineAt(shown.end)].End
	return seen
}

// SeenLines is Lines for a person: they are the lines of the text without markup.
// A match in the markup itself comes with its stored line.
func (p *Pattern) SeenLines(d Document, context int) []Line {
	if !p.mayOccur(d) {
		return nil
	}
	f := p.find(d, d.joined().Parse())
	lines := f.seen.lines(f.ofSeen, context)
	for i, line := range lines {
		lines[i].Seen = Seen{Text: f.parsed, Start: line.start, End: line.end, Matches: line.Seen.Matches}
	}
	for _, line := range d.lines(f.onlyInStored(p.signs), context) {
		line.start, _ = f.parsed.PlainOffset(line.start)
		line.Seen = Seen{}
		lines = append(lines, line)
	}
	slices.SortStableFunc(lines, func(a, b Line) int { return cmp.Compare(a.start, b.start) })
	return lines
}
