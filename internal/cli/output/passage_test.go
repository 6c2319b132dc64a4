package output

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestAnExcerptHasAnEllipsisOnlyWhereItIsCut(t *testing.T) {
	const text = "one two three four five six seven eight nine ten"
	assert.Equal(t, []string{text}, excerpt(text, 4, 60))
	assert.Equal(t, []string{"one two three", "four five six…"}, excerpt(text, 0, 16))
	assert.Equal(t, []string{"…five six seven", "eight nine ten"}, excerpt(text, len(text)-3, 16))
}

func TestAnExcerptFitsAndShowsItsMatch(t *testing.T) {
	words := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "budget", "契約解除通知", "e\u0301te\u0301", "\x1b[2J", "\n", strings.Repeat("x", 90)}), 0, 30)
	for seed := range 500 {
		before := strings.Join(words.Example(seed), " ") + " "
		text := before + "MATCH " + strings.Join(words.Example(seed+1000), " ")
		width := 20 + seed%70
		lines := excerpt(text, len(before), width)
		require.LessOrEqual(t, len(lines), 2)
		for _, line := range lines {
			require.LessOrEqual(t, ansi.StringWidth(line), width, "%q", lines)
		}
		require.Contains(t, strings.Join(lines, "\n"), "MATCH", "%q", text)
		require.NotContains(t, strings.Join(lines, ""), "\x1b")
	}
}

func TestALongPathKeepsItsEndWithinTheWidth(t *testing.T) {
	for path, want := range map[string]string{
		"/a/b.md":         "/a/b.md",
		"/folder/name.md": "…name.md",
		"/予算/報告書.md":      "…告書.md",
		"/予算/報告書.pdf":     "… 書.pdf",
	} {
		assert.Equal(t, want, keepEnd(path, 8))
	}
}
