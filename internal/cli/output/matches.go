package output

import (
	"fmt"
	"slices"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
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

// Matches prints ranked files: as paths in a pipe, and with number and score on a terminal.
// Only a list that may hold guesses has the fields that describe them.
func (p *Printer) Matches(view *kb.View, matches []fuzzy.Match, query string, mayHoldGuesses bool) error {
	record := func(m fuzzy.Match) matchRecord {
		return matchRecord{newEntryRecord(view.File(m.File)), m.Score, m.MatchedOn}
	}
	text := func() {
		for i, m := range matches {
			p.matchLine(i+1, m, view.File(m.File).Path(), query)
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

func (p *Printer) matchLine(number int, m fuzzy.Match, path, query string) {
	if !p.Terminal {
		p.Item(path)
		return
	}
	line := fmt.Sprintf("%3d. %s  %s", number, p.Palette.Paint(Faint, fmt.Sprintf("%.2f %-4s", m.Score, m.MatchedOn)),
		p.Palette.Highlight(path, fuzzy.Highlights(query, path)))
	switch {
	case m.LeftOut != "":
		line += "  " + p.Palette.Paint(Faint, `(without "`+m.LeftOut+`")`)
	case m.Guess:
		line += "  " + p.Palette.Paint(Faint, "(guess)")
	}
	p.Line(line)
}
