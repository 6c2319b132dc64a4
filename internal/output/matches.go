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

// Matches prints ranked files: as paths in a pipe, and with number and score on a terminal.
func (p *Printer) Matches(view *kb.View, matches []fuzzy.Match, query string) error {
	records := mapped(slices.Values(matches), func(m fuzzy.Match) matchRecord {
		return matchRecord{newEntryRecord(view.File(m.File)), m.Score, m.MatchedOn}
	})
	return All(p, records, entryColumns("score", "matchedOn"), func() {
		for i, m := range matches {
			path := view.File(m.File).Path()
			if !p.Terminal {
				p.Item(path)
				continue
			}
			p.Line(fmt.Sprintf("%3d. %s  %s", i+1, p.Palette.Paint(Faint, fmt.Sprintf("%.2f %-4s", m.Score, m.MatchedOn)),
				p.Palette.Highlight(path, fuzzy.Highlights(query, path))))
		}
	})
}
