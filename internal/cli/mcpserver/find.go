package mcpserver

import (
	"context"
	"slices"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

const findDescription = `Find files in a folder and all below it by their names and paths, the best first. It does not look inside them.
Without a query, it lists every file that folder and where select. A result with guess set is only a guess at what was meant.`

const (
	defaultMatches = 20
	// minScore is that of the find command.
	minScore = 0.6
)

type findArguments struct {
	Query string `json:"query,omitempty" jsonschema:"Words of the name or its folders, in any order. Their starts and typos will do; wildcards will not."`
	viewing
	showing
	stretch
}

type matchRow struct {
	entryRow
	Score   float64 `json:"score,omitempty" jsonschema:"From 0 to 1."`
	Guess   bool    `json:"guess,omitempty" jsonschema:"The name fits only if a word is read as an abbreviation, or left out."`
	LeftOut string  `json:"leftOut,omitempty" jsonschema:"The word of the query that a guess lacks."`
}

func findTool(ctx context.Context, k *kb.KB, arguments findArguments, r *result[matchRow]) error {
	if err := r.show(arguments.showing); err != nil {
		return err
	}
	fresh := catalog.Freshness{Need: snapshot.Details}
	if len(r.keys) > 0 {
		fresh.Need = snapshot.Metadata
	}
	if isBlank(arguments.Query) {
		r.start(arguments.stretch, defaultRows)
		return withView(ctx, k, arguments.viewing, fresh, r, func(view *catalog.View) error {
			offerEveryFile(r, view)
			return nil
		})
	}
	r.start(arguments.stretch, defaultMatches)
	q := fuzzy.Query{Text: arguments.Query, MatchOn: fuzzy.OnBoth, MinScore: minScore, Limit: r.needed()}
	if err := q.Check(); err != nil {
		return err
	}
	return withView(ctx, k, arguments.viewing, fresh, r, func(view *catalog.View) error { return offerMatches(r, view, q) })
}

func offerEveryFile(r *result[matchRow], view *catalog.View) {
	total := 0
	hasRoom := true
	for file := range view.Entries() {
		total++
		hasRoom = hasRoom && r.offer(func() (matchRow, bool) { return r.newMatchRow(file, fuzzy.Match{}) })
	}
	r.Total = &total
}

func offerMatches(r *result[matchRow], view *catalog.View, q fuzzy.Query) error {
	ranking, err := view.Rank(q)
	if err != nil {
		return err
	}
	for _, match := range slices.Concat(ranking.Matches, ranking.Guesses) {
		if !r.offer(func() (matchRow, bool) { return r.newMatchRow(view.File(match.File), match) }) {
			break
		}
	}
	switch {
	case r.offered == 0:
		r.note("no name matches; search looks inside the files")
	case slices.ContainsFunc(r.Results, func(row matchRow) bool { return row.Guess }):
		r.note("no name matches well; the results with guess set are guesses")
	}
	return nil
}

func (m rowMaker) newMatchRow(file entry.Entry, match fuzzy.Match) (matchRow, bool) {
	e, cut := m.newEntryRow(file)
	return matchRow{entryRow: e, Score: match.Score, Guess: match.Guess, LeftOut: word(match.LeftOut)}, cut
}
