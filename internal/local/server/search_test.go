package server

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

func TestWhatASearchSaysBesideItsHits(t *testing.T) {
	s := closing(t)(local.Demo(t.Context(), t.TempDir(), local.Options{}))
	for _, c := range []struct {
		text, kind string
		hasHits    bool
		notes      []string
	}{
		{"budget", "COMBINED", true, nil},
		{"budget", "VECTOR", true, []string{"this knowledge base has no vectors: it ranks by words"}},
		{"budgte", "COMBINED", false, []string{`no document holds "budgte": did you mean budget?`}},
	} {
		var notes []string
		hits, err := clientOf(s).Search(t.Context(), api.SearchQuery{Text: c.text, Type: c.kind, Limit: 10, OnNote: func(note string) { notes = append(notes, note) }})
		require.NoError(t, err)
		assert.Equal(t, c.hasHits, len(hits) > 0, c.text)
		assert.Equal(t, c.notes, notes)
	}
}
