package markup

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
)

// forms are markup, broken markup and its look-alikes. Each @ becomes a word or a figure of its own.
func forms() []string {
	return []string{
		"@", "@ @", " ", "\n", "\n\n", "\t", "**@**", "*@*", "_@_", "~~@~~", "`@`", "*", "**", "_", "`", "[", "]", "(", ")", "\\", "<", ">", "&", "|",
		"[@](https://example.com/x)", "<@ of @>", "@ * @", "&amp;", "&#27;", "\n# @\n", "\n@. @", "\n- @", "\n---\n", "\n```\n",
		"<!-- image -->", "<!-- @ -->", "<!--", "-->", `<!-- PageHeader="@" -->`, "<b>", "</b>", "<br>", "<sup>", "</sup>", "<figure>", "</figure>",
		"<table>", "</table>", "<tr>", "</tr>", "<td>", "</td>", "<td>@</td>", `<th colspan="2" rowspan="3">@</th>`, "<caption>@</caption>", "<td",
		"\n| @ | @ |\n", "\n| - | - |\n", "\n@\t@\n",
	}
}

func randomPassage(random *rand.Rand) (passage string, words []string) {
	all := forms()
	for range 1 + random.IntN(25) {
		passage += all[random.IntN(len(all))]
	}
	for strings.Contains(passage, "@") {
		word := fmt.Sprintf([]string{"W%dq", "7%d,25"}[random.IntN(2)], len(words))
		words = append(words, word)
		passage = strings.Replace(passage, "@", word, 1)
	}
	return passage, words
}

func TestEveryWordAndFigureSurvivesInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// A word can really be a link's address, or the language of a block of code.
	makesWordMarkup := regexp.MustCompile("\\]\\([^h]|```[^\n]")
	for range 20_000 {
		passage, words := randomPassage(random)
		text := Parse(passage)
		checkModel(t, passage, text)
		rest := text.Plain
		for _, word := range words {
			var found bool
			_, rest, found = strings.Cut(rest, word)
			require.True(t, found || makesWordMarkup.MatchString(passage), "%q lacks %s of %q", text.Plain, word, passage)
		}
	}
}

// checkModel holds for any input: the parts fit together, and letters and digits lead back to where they are stored.
func checkModel(t *testing.T, stored string, text *Text) {
	next := 0
	for number, line := range text.Lines {
		require.True(t, line.Start == next && line.End >= line.Start && line.End <= len(text.Plain), "line %d of %q", number, stored)
		require.NotContains(t, text.Of(line), "\n", "%q", stored)
		next = line.End + 1
		if line.Kind != TableRow {
			continue
		}
		row := line.Table.Rows[line.Row]
		require.Equal(t, number, row.Line, "%q", stored)
		rest := []byte(text.Of(line))
		for _, cell := range row.Cells {
			require.True(t, line.Start <= cell.Start && cell.End <= line.End && cell.Column+cell.Columns <= line.Table.Columns, "%q", stored)
			copy(rest[cell.Start-line.Start:], strings.Repeat(" ", cell.End-cell.Start))
		}
		require.Empty(t, strings.TrimSpace(string(rest)), "text outside the cells of %q", stored)
	}
	require.GreaterOrEqual(t, next, len(text.Plain), "%q", stored)
	for at, r := range text.Plain {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			require.Contains(t, stored, string(r))
		}
		if start, end := text.StoredRange(at, at+1); isAlphanumeric(text.Plain[at]) && start < end && stored[start] != '&' {
			offset, isKept := text.PlainOffset(start)
			require.True(t, stored[start:end] == string(r) && isKept && offset == at, "offset %d of %q", at, stored)
		}
	}
}

func FuzzParse(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		passage, _ := randomPassage(random)
		f.Add(passage, uint(len(passage)/2))
	}
	f.Fuzz(func(t *testing.T, stored string, cut uint) {
		checkModel(t, stored, Parse(stored))
		cut %= uint(len(stored) + 1)
		joined := Join([]string{stored[:cut], stored[cut:]}, false)
		checkModel(t, joined.Stored, joined.Parse())
	})
}
