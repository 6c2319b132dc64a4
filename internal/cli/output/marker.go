package output

import (
	"iter"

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
