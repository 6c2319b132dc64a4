package layout

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/text/markup"
)

func TestParagraphsReflowAndRowsDoNot(t *testing.T) {
	// A ~ is a line break that must go.
	for _, text := range []string{
		"The supplier shall hold the bank harmless against all~claims that arise from the services it gives to~Alder Bank in Zurich.\nA new paragraph starts here.",
		"Termination for cause\nEither party may end this agreement with a notice of~30 days to the other party at its registered seat.",
		"net interest income 1,200 1,100\nfee and commission income 300 280\nother income from trading (12) 4",
		"income from fees and commissions 300\nincome from trading and other sources 12",
		"Alder Bank Zurich Signed Active Standard\nBirch Trust Geneva Draft Dormant Premium",
		`<match type="string" offset="0" value="a"/>` + "\n" + `<match type="string" offset="0" value="b"/>`,
		"the name of the party | its role in the deal\nthe bank | lends",
		"The supplier gives all of these things to the bank\n(a) a report on each of the services that it runs\n• a list of its staff",
	} {
		page := NewPage(markup.Parse(strings.ReplaceAll(text, "~", "\n")))
		var blocks []Line
		for _, block := range Blocks(page.Text, page.Text.Lines, true) {
			blocks = append(blocks, page.Paint(block.Start, block.End, nil))
		}
		assert.Equal(t, strings.Split(strings.ReplaceAll(text, "~", " "), "\n"), texts(blocks))
	}
}

const fees = `| Service |  | 2025 |  |  | 2024 |  |
| - | - | - | - | - | - | - |
| Payments | $ | 5,100 |  | $ | 4,870 |  |
| Refunds and rebates |  | (2,070 | ) |  | (1,940 | ) |`

func rowsOf(stored string, width int, numbers ...int) []string {
	page := NewPage(markup.Parse(stored))
	return texts(page.Rows(page.Text.Lines[0].Table, numbers, width, nil))
}

func TestRowsStandUnderTheirHeader(t *testing.T) {
	assert.Equal(t, []string{
		"Service                 2025     2024",
		"Payments              $5,100   $4,870",
		"Refunds and rebates  (2,070)  (1,940)",
	}, rowsOf(fees, 40, 1, 2))
	assert.Equal(t, []string{"Service: Refunds and", "         rebates", "2025:    (2,070)", "2024:    (1,940)"}, rowsOf(fees, 24, 2), "too wide")
	assert.Equal(t, []string{"Refunds and rebates ·", "(2,070) · (1,940)"}, rowsOf(strings.SplitN(fees, "\n", 3)[2], 24, 1), "no header")
	assert.Equal(t, []string{"     2025", "Tax    12"}, rowsOf("| | 2025 | |\n|-|-|-|\n| Fee | $ | 5 |\n| Tax | | 12 |", 40, 2), "a heading over the signs")
	assert.Equal(t, []string{"     2025", "Tax    12"}, rowsOf("| | 2025 | |\n|-|-|-|\n| Tax | | 12 |", 40, 1), "and no sign in these rows")
	assert.Equal(t, []string{"Unit  Prior", "$        90"}, rowsOf("| Unit | Prior |\n|-|-|\n| $ | 90 |", 40, 1), "a sign under its own heading")
	assert.Equal(t, []string{"Bern  b  2…"}, rowsOf("<table><tr><td rowspan=2>Bern</td><td>a</td><td>1</td></tr><tr><td>b</td><td>2", 40, 1), "a span, and a cut")
}

func shown(stored string, window Window) (lines []Line) {
	page := NewPage(markup.Parse(stored))
	for _, block := range Blocks(page.Text, page.Text.Lines, false) {
		lines = append(lines, page.Block(nil, block, window, nil)...)
	}
	return lines
}

func TestAPageShowsWhatEachLineIs(t *testing.T) {
	lines := shown("<!-- PageHeader=\"Report\" -->\n## Fees\n\n\n14. The *tenant* pays ~~all~~ costs", Window{Width: 22})
	assert.Equal(t, []string{"Report", "Fees", "", "14. The tenant pays", "    [struck: all]", "    costs"}, texts(lines))
	assert.Equal(t, []Span{{"Report", Faint}, {"Fees", Strong}, {"tenant", Italic}}, []Span{lines[0][0], lines[1][0], lines[3][1]})
}

func TestAWideTableScrollsByWholeColumns(t *testing.T) {
	const table = "| Item | 2023 | 2024 | 2025 |\n|-|-|-|-|\n| Fee | 1,000,000 | 2,000,000 | 3,000,000 |"
	row := func(shift int) string {
		return shown(table, Window{Width: 31, Scrolls: true, Shift: shift})[2].String()
	}
	assert.Equal(t, "Fee   1,000,000  2,000,000    ›", row(0))
	assert.Equal(t, "Fee   ‹ 2,000,000  3,000,000", row(1))
	assert.Equal(t, row(1), row(9))
}

func TestNoWordOrFigureOfATableIsLostOrCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var words []string
		stored := "<table>"
		for row := range 1 + random.IntN(4) {
			stored += "<tr>"
			for range 1 + random.IntN(6) {
				text := []string{"", "$", ")", "@", "@", "@ @ @ @"}[random.IntN(6)]
				for strings.Contains(text, "@") {
					words = append(words, fmt.Sprintf([]string{"w%dx", "7%d,500"}[random.IntN(2)], 100+len(words)))
					text = strings.Replace(text, "@", words[len(words)-1], 1)
				}
				name := []string{"th", "td"}[min(row, 1)]
				stored += fmt.Sprintf(`<%s colspan="%d" rowspan="%d">%s</%[1]s>`, name, 1+random.IntN(5)/4, 1+random.IntN(5)/4, text)
			}
			stored += "</tr>"
		}
		width := 24 + random.IntN(60)
		lines := shown(stored+"</table>", Window{Width: width})
		for _, line := range lines {
			require.LessOrEqual(t, line.Width(), width, stored)
		}
		var scrolled []Line
		for shift := range 14 {
			scrolled = append(scrolled, shown(stored+"</table>", Window{Width: width, Scrolls: true, Shift: shift})...)
		}
		for _, word := range words {
			require.Contains(t, strings.Join(texts(lines), "\n"), word, stored)
			require.Contains(t, strings.Join(texts(scrolled), "\n"), word, stored)
		}
	}
}
