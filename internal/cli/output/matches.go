package output

import (
	"slices"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb/catalog"
)

type matchRecord struct {
	entryRecord
	Score     float64 `json:"score"`
	MatchedOn string  `json:"matchedOn"`
}

// looseRecord is a match in a list that may hold guesses.
type looseRecord struct {
	matchRecord
	Guess   bool    `json:"guess"`
	LeftOut *string `json:"leftOut"`
}

// Matches prints ranked files for a program; its text is their paths.
// Only a list that may hold guesses has the fields that describe them.
func (p *Printer) Matches(view *catalog.View, matches []fuzzy.Match, mayHoldGuesses bool) error {
	record := func(m fuzzy.Match) matchRecord {
		return matchRecord{newEntryRecord(view.File(m.File)), m.Score, m.MatchedOn}
	}
	text := func() {
		for _, m := range matches {
			p.Item(view.File(m.File).Path())
		}
	}
	if !mayHoldGuesses {
		return All(p, mapped(slices.Values(matches), record), entryColumns("score", "matchedOn"), text)
	}
	records := mapped(slices.Values(matches), func(m fuzzy.Match) looseRecord {
		return looseRecord{record(m), m.Guess, orNull(m.LeftOut)}
	})
	return All(p, records, entryColumns("score", "matchedOn", "guess", "leftOut"), text)
}
