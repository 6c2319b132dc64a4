package postings

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite"
)

// After any run of replacements, removals and merges, the index says what a plain map does.
func TestTheIndexAgreesWithAMap(t *testing.T) {
	db, err := sql.Open("sqlite", ":memory:")
	require.NoError(t, err)
	defer db.Close()
	db.SetMaxOpenConns(1)
	_, err = db.Exec(Schema)
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	term := func(n int) string { return fmt.Sprint("t", n, strings.Repeat("x", 90)) } // long, to fill several blocks
	const termCount = 120
	model := map[int64]Document{}
	for round := range 150 {
		tx, err := db.Begin()
		require.NoError(t, err)
		w := NewWriter(t.Context(), tx)
		for range 1 + random.IntN(4) {
			doc := Document{Vocabulary: []string{"word"}}
			for range random.IntN(4) {
				passage := Passage{Length: 1 + random.IntN(500)}
				for _, n := range random.Perm(termCount)[:20] {
					passage.Terms = append(passage.Terms, Occurrence{term(n), 1 + random.IntN(300), random.IntN(3)})
				}
				doc.Passages = append(doc.Passages, passage)
			}
			file := 1 + random.Int64N(100)
			model[file] = doc
			w.Put(file, Text, doc)
		}
		if round == 40 {
			w.Optimize()
		}
		require.NoError(t, w.Close())

		r := NewReader(t.Context(), tx)
		asked := term(random.IntN(termCount))
		var want []Posting
		var passages, length int
		for file, doc := range model {
			for order, passage := range doc.Passages {
				passages++
				length += passage.Length
				if at := slices.IndexFunc(passage.Terms, func(o Occurrence) bool { return o.Term == asked }); at >= 0 {
					want = append(want, Posting{file, order, passage.Terms[at].Count, passage.Terms[at].Leading, passage.Length})
				}
			}
		}
		require.ElementsMatch(t, want, slices.Collect(r.Postings(asked)), "round %d", round)
		gotPassages, gotLength := r.Totals(Text)
		require.Equal(t, []int{passages, length}, []int{gotPassages, gotLength})
		require.Equal(t, []string{"word"}, r.Terms("w"))
		require.Less(t, len(r.all), 3*segmentsPerLevel)
		require.NoError(t, r.Err())
		require.NoError(t, tx.Commit())
	}
}
