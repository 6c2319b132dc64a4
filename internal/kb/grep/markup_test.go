package grep

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/text/markup"
)

const statement = `<!-- PageHeader="Alder Bank | Report" -->

The **net fee** rose. M&amp;S kept Gen&egrave;ve; see the [credit policy](https://example.com/rules) for client\_id.

<!-- image -->

<table>
<tr>
<td colspan="2">Loans to customers</td>
<td>14,550</td>
</tr>
</table>

| Payments | $ | 5,100 | (2,070 | ) |
| Custody | | 40,250 | | |`

func TestAPatternMatchesWhatAReaderSeesAndWhatIsStored(t *testing.T) {
	const prose = "The net fee rose. M&S kept Genève; see the credit policy for client_id."
	storedProse := strings.Split(statement, "\n")[2]
	const row = "Loans to customers\t\t14,550"
	const cell = `<td colspan="2">Loans to customers</td>`
	const payments = "| Payments | $ | 5,100 | (2,070 | ) |"
	for expression, want := range map[string]struct{ stored, seen string }{
		"The net fee rose":     {storedProse, prose},
		"M&S":                  {storedProse, prose},
		"Genève":               {storedProse, prose},
		"policy for client_id": {storedProse, prose},
		"Loans.*":              {cell, row},
		"customers 14,550":     {cell + " <td>14,550</td>", row},
		`\$5,100 \(2,070\)`:    {payments, "Payments\t$\t5,100\t(2,070\t)"},
		`\$ 5,100`:             {payments, "Payments\t$\t5,100\t(2,070\t)"},
		"Alder Bank":           {strings.Split(statement, "\n")[0], "Alder Bank | Report"},
		`\*\*net`:              {storedProse, storedProse},
		"&amp;":                {storedProse, storedProse},
		"example":              {storedProse, storedProse},
		"<table>":              {"<table>", "<table>"},
		`colspan="2"`:          {cell, cell},
		"<!-- image":           {"<!-- image -->", "<!-- image -->"},
		"table|td|colspan":     {},
		"amp|egrave":           {},
		"image|PageHeader":     {},
		"(?i)M&A":              {},
		"R&D|table":            {},
		"customers.*td":        {},
	} {
		pattern, err := Compile(expression, Options{})
		require.NoError(t, err)
		textOf := func(lines []Line) (text string) {
			for _, line := range lines {
				text += line.Text
			}
			return text
		}
		assert.Equal(t, want.stored, textOf(pattern.Lines(onePage(statement), 0)), expression)
		assert.Equal(t, want.seen, textOf(pattern.SeenLines(onePage(statement), 0)), expression)
		assert.Equal(t, want.stored != "", pattern.Occurs(onePage(statement)), expression)
	}
}

func TestACellComesWithItsRow(t *testing.T) {
	pattern, err := Compile("550", Options{})
	require.NoError(t, err)
	var seen []string
	for _, line := range pattern.Lines(onePage(statement), 1) {
		seen = append(seen, line.Seen.String())
	}
	assert.Equal(t, []string{"Loans to customers\t\t14,550", "Loans to customers\t\t14,550", ""}, seen)
}

func TestEveryPhraseIsFoundWhereverTheTextIsCut(t *testing.T) {
	words := strings.Fields(markup.Parse(statement).Plain)
	var patterns []*Pattern
	for i := 2; i <= len(words); i++ {
		pattern, err := Compile(strings.Join(words[i-2:i], " "), Options{Fixed: true})
		require.NoError(t, err)
		patterns = append(patterns, pattern)
	}
	names, err := Compile("table|td|tr|egrave|image|colspan", Options{Word: true})
	require.NoError(t, err)
	for cut := strings.Index(statement, "The"); cut < len(statement); cut++ {
		document := onePage(strings.TrimSpace(statement[:cut]), strings.TrimSpace(statement[cut:]))
		for i, pattern := range patterns {
			require.NotEmpty(t, pattern.Lines(document, 1), "%q, cut after %q", words[i:i+2], statement[:cut])
		}
		require.False(t, names.Occurs(document), "cut after %q", statement[:cut])
	}
}

func BenchmarkLines(b *testing.B) {
	pattern, err := Compile("audited", Options{IgnoreCase: true})
	require.NoError(b, err)
	for name, page := range map[string]string{
		"prose": strings.Repeat("Either party may terminate this agreement with six months' notice.\n", 40),
		"pipes": "| Service |  | 2025 |\n| - | - | - |\n" + strings.Repeat("| Payments &amp; cards | $ | 5,100 |\n", 70) + "| **Total** | $ | **9,100** |\n",
		"HTML":  "<table>\n" + strings.Repeat("<tr>\n<td>Loans to R&amp;D customers</td>\n<td>14,550</td>\n</tr>\n", 40) + "</table>\n",
	} {
		pages := append(slices.Repeat([]string{page}, 10), "Audited in Bern.")
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(10 * len(page)))
			for b.Loop() {
				pattern.Lines(onePage(pages...), 0)
			}
		})
	}
}
