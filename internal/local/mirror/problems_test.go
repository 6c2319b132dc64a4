package mirror

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/local"
)

func TestTheSummaryTellsAMailsDateFromFrontMatter(t *testing.T) {
	dir := directory(t, map[string]string{
		"a.eml": "Date: soon\n\nHello",
		"b.md":  "Logo: iVBORw0KGgoAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA",
	})
	var notes string
	closing(t)(Open(t.Context(), dir, t.TempDir(), local.Options{Note: func(note string) { notes += note }}))
	assert.Contains(t, notes, "with an unread mail date")
	assert.Contains(t, notes, "with markup or base64 left out")
	assert.Contains(t, notes, "--verbose names them")
	assert.NotContains(t, notes, "front matter")
}
