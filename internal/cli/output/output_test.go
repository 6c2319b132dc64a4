package output

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestASnippetHoldsTheMatchAndWholeCharacters(t *testing.T) {
	filler := rapid.SliceOfN(rapid.SampledFrom([]string{"word ", "e\u0301", "報告", "👩‍👩‍👧", "\n\n", "          "}), 0, 300)
	for seed := range 500 {
		text := strings.Join(filler.Example(seed), "") + " Budgeted " + strings.Join(filler.Example(seed+1000), "")
		snippet := newQueryWords("the budgets").snippet(text, NewMarker("the budgets"))
		require.Contains(t, snippet, "Budgeted", seed)
		require.LessOrEqual(t, utf8.RuneCountInString(snippet), snippetLength)
		for _, whole := range []string{"e\u0301", "👩‍👩‍👧"} {
			snippet = strings.ReplaceAll(snippet, whole, "")
		}
		require.False(t, strings.ContainsAny(snippet, "\n\u0301\u200d👩👧\uFFFD"), "seed %d: %q", seed, snippet)
	}
}

func TestSize(t *testing.T) {
	for bytes, want := range map[int64]string{0: "0 B", 1023: "1023 B", 1024: "1.0 KB", 5_662_310: "5.4 MB", 3 << 30: "3.0 GB"} {
		assert.Equal(t, want, Size(bytes))
	}
}

func TestCellsThatASpreadsheetWouldRun(t *testing.T) {
	for _, cell := range []string{"=1", "+1", "-1+2", "@SUM(A1)", "\t=1", " =1"} {
		assert.Equal(t, "'"+cell, csvCell(cell))
	}
	assert.Equal(t, "a=1", csvCell("a=1"))
}

func TestColourNeedsATerminalOrAWish(t *testing.T) {
	t.Setenv("TERM", "xterm")
	t.Setenv("NO_COLOR", "")
	assert.Equal(t, []Palette{true, false, false}, []Palette{NewPalette("auto", true), NewPalette("auto", false), NewPalette("never", true)})
	t.Setenv("NO_COLOR", "1")
	assert.Equal(t, []Palette{false, true}, []Palette{NewPalette("auto", true), NewPalette("always", false)})
}

func TestTheMarkedWordsAreThoseThatTheIndexFinds(t *testing.T) {
	const text = "Die Kündigungsfrist in Zürich at AT&T: CHF 1'250'000"
	for search, want := range map[string]string{"Frist": "Kündigungsfrist", "Zuerich": "Zürich", "1250000": "1'250'000", "künd*": "Kündigungsfrist"} {
		var marked []string
		for span := range NewMarker(search).In(text) {
			marked = append(marked, text[span[0]:span[1]])
		}
		assert.Equal(t, []string{want}, marked, search)
	}
}
