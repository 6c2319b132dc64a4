package layout

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Excerpt gives at most so many lines round the first part of the line that has a style, or else from its start.
// It breaks between words, and has an ellipsis only where it leaves text out. Runs of spaces become one.
func (l Line) Excerpt(round Style, room Room, mostLines int) []Line {
	l = l.squeezed()
	if whole := l.Wrap(room); len(whole) <= mostLines {
		return whole
	}
	text := l.String()
	const forEllipses = 2
	words := slices.Collect(wordsOf(text, room.Rest-forEllipses))
	at := l.offsetOf(round)
	wanted := max(slices.IndexFunc(words, func(w word) bool { return w.end > at }), 0)
	// Some words before the match give it its sense.
	first := wanted
	leadIn := min(room.Rest/2, mostLines*room.Rest/4)
	for first > 0 && words[first-1].width+words[first-1].spaces <= leadIn {
		first--
		leadIn -= words[first].width + words[first].spaces
	}
	for first < wanted && lastFitting(words, first, room, mostLines) < wanted {
		first++
	}
	// Room that the text's end leaves goes to more of its beginning.
	for first > 0 && lastFitting(words, first-1, room, mostLines) == len(words)-1 {
		first--
	}
	return l.linesOf(words, first, lineEnds(words, first, room, mostLines))
}

// lineEnds gives, for each line of an excerpt that starts at a word, the number of the word behind it.
func lineEnds(words []word, first int, room Room, mostLines int) (ends []int) {
	next := first
	for width := room.First; len(ends) < mostLines && next < len(words); width = room.Rest {
		start := next
		used := 0
		if next == first && first > 0 {
			used = Width(Ellipsis)
		}
		for ; next < len(words); next++ {
			needed := used + words[next].width
			if len(ends) == mostLines-1 && next < len(words)-1 {
				needed += Width(Ellipsis)
			}
			if needed > width && (next > start || width < room.Rest) {
				break
			}
			used += words[next].width + words[next].spaces
		}
		ends = append(ends, next)
	}
	return ends
}

func lastFitting(words []word, first int, room Room, mostLines int) int {
	ends := lineEnds(words, first, room, mostLines)
	return ends[len(ends)-1] - 1
}

func (l Line) linesOf(words []word, first int, ends []int) []Line {
	lines := make([]Line, len(ends))
	start := first
	for i, end := range ends {
		if end == start {
			continue
		}
		upToEnd, _ := l.splitAt(words[end-1].end)
		_, lines[i] = upToEnd.splitAt(words[start].start)
		if start == first && first > 0 {
			lines[i] = slices.Concat(Styled(Plain, Ellipsis), lines[i])
		}
		if i == len(ends)-1 && end < len(words) {
			lines[i] = slices.Concat(lines[i], Styled(Plain, Ellipsis))
		}
		start = end
	}
	return lines
}

// offsetOf gives the offset of the first span that has a style, or 0.
func (l Line) offsetOf(style Style) (offset int) {
	for _, s := range l {
		if s.Style.Has(style) {
			return offset
		}
		offset += len(s.Text)
	}
	return 0
}

// squeezed has one space for each run of them, and none at its start.
func (l Line) squeezed() (squeezed Line) {
	last := ' '
	for _, s := range l {
		var text strings.Builder
		for _, r := range s.Text {
			if r != ' ' || last != ' ' {
				text.WriteRune(r)
			}
			last = r
		}
		if text.Len() > 0 {
			squeezed = append(squeezed, Span{text.String(), s.Style})
		}
	}
	return squeezed
}

// Near narrows a range of a long text to what an excerpt round an offset can possibly show.
func Near(text string, from, to, at int) (start, end int) {
	const reach = 4000 // bytes, more than the few lines of an excerpt hold
	start, end = max(from, at-reach), min(to, at+reach)
	for start > from && !utf8.RuneStart(text[start]) {
		start--
	}
	for end < to && !utf8.RuneStart(text[end]) {
		end++
	}
	return start, end
}
