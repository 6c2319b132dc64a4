package output

import (
	"iter"
	"slices"

	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

// Marker finds the words of a search in a text, as the local index does. It is not safe for concurrent use.
type Marker struct {
	analyser words.Analyser
	query    words.Query
}

// NewMarker reads a search.
func NewMarker(search string) *Marker {
	m := &Marker{}
	m.query = m.analyser.ParseQuery(search)
	return m
}

// In yields the byte ranges of the words in text that match.
func (m *Marker) In(text string) iter.Seq[[2]int] {
	return func(yield func([2]int) bool) {
		for match := range m.analyser.Matches(m.query, text) {
			if !yield([2]int{match.Start, match.End}) {
				return
			}
		}
	}
}

// BestPlace gives the offset of the match that has the most different words of the search near it, a phrase above all.
func (m *Marker) BestPlace(text string, phrases []string) (best int) {
	const (
		reach       = 100 // bytes, about what shows after a match
		mostChecked = 200
	)
	var matches []words.Match
	for match := range m.analyser.Matches(m.query, text) {
		matches = append(matches, match)
		if len(matches) == mostChecked {
			break
		}
	}
	bestScore := 0
	for _, match := range matches {
		start := max(match.Start-reach/4, 0)
		end := min(max(match.Start+reach, match.End), len(text))
		var near []int
		for _, other := range matches {
			if other.Start >= start && other.End <= end && !slices.Contains(near, other.Keyword) {
				near = append(near, other.Keyword)
			}
		}
		score := len(near)
		for _, phrase := range phrases {
			if words.NewRow(text[start:end]).Holds(words.NewRow(phrase)) {
				score += len(m.query.Keywords)
			}
		}
		if score > bestScore {
			bestScore = score
			best = match.Start
		}
	}
	return best
}

// around gives the part of a text that holds its best match, which is Current.
func (m *Marker) around(text string, phrases []string) layout.Line {
	best := m.BestPlace(text, phrases)
	marks := layout.Matches(slices.Collect(m.In(text)))
	for i, mark := range marks {
		if mark.Start == best {
			marks[i].Style |= layout.Current
		}
	}
	from, to := layout.Near(text, 0, len(text), best)
	return layout.Marked(layout.Plain, text, from, to, marks)
}
