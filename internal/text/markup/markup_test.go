package markup

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMarkupIsLeftOut(t *testing.T) {
	for stored, want := range map[string]string{
		"The **net fee** rose; S&amp;P, client\\_id":                      "The net fee rose; S&P, client_id",
		"***Note 4*** and _this_, __that__, `a*b*`":                       "Note 4 and this, that, a*b*",
		"**Term:**the word, un**real**ly":                                 "Term:the word, unreally",
		"a *long\nstress* here":                                           "a long\nstress here",
		"see [the **policy**](https://example.com/a_(b)_c \"t\") x":       "see the policy x",
		"![a chart](chart.png)":                                           "a chart",
		"## Fees\n\nTitle\n=====\n\nPart\n---":                            "Fees\n\nTitle\n\nPart",
		"a\n\n<!-- image -->\n\nb<!-- image -->c":                         "a\n\nb c",
		`<!-- PageHeader="Oil &amp; Gas" -->` + "\n<!-- PageBreak -->\nx": "Oil & Gas\nx",
		"<figure>\n<figcaption>Figure 2</figcaption>\n\n41%\n\n</figure>": "Figure 2\n\n41%",
		"10<sup>2</sup>5, H<sub>2</sub>O, <b>a</b><br>b":                  "10^2 5, H2O, a\nb",
		"due in ~~30~~ 60 days":                                           "due in [struck: 30] 60 days",
		"```go\n# x **y**\n```\n1\\. H:\\\\plans":                         "# x **y**\n1. H:\\plans",
		`<ol start="14"><li>a</li><li value=16>b</li></ol><ul><li>c</ul>`: "14. a\n16. b\n• c",
		"<tr><td>100<br>200</td></tr>":                                    "100; 200",
		"Gen&egrave;ve&#10;&#x41;":                                        "Genève A",
	} {
		assert.Equal(t, want, Parse(stored).String(), stored)
	}
}

func TestWhatOnlyLooksLikeMarkupStays(t *testing.T) {
	for _, text := range []string{
		"made with <Name of Tenant> and <A>, see <table of contents>; pay <figure> francs if a <b and c> d",
		"12 * 8 * 3, 2*3*4, 2**3**4, COUNT(*) and MAX(*), 4111****1111 or 5500****0004, *.pdf and *.doc",
		"14. The hall\n\n16. [Intentionally left blank]\n\n* Subject to the index.\n- 5%\n> 14%",
		"by <3% a year*, from $900 to $927",
		`H:\plans\new_wing_b, \\server\share\_old, C:\_temp`,
		"Signed: ________ on ____, ~5 or ~6, O`Brien and D`Arcy",
		"[Clause 4](b), [1](2.5), [x][y]\n\n[y]: the note",
		"<!-- ask legal first -->, <!-- never closed, AT&T; &notice; &copy=1",
		"# of shares\n#1 in Europe\n    indented text\n```\nno end",
		"&#27;[2J &#0; &#x202e; &#x7f; &#x81;",
		"|x| + |y|",
		"+---+---+\n| a | b |\n| c | d |\n+---+---+",
		"1.\tThe tenant pays.\n2.\tThe landlord mends.",
		"use the <table> element, or <td>",
	} {
		parsed := Parse(text + " .")
		assert.Equal(t, text+" .", parsed.Plain)
		for _, line := range parsed.Lines {
			assert.NotEqual(t, TableRow, line.Kind, text)
		}
	}
}

// describe writes each row with its cells in their columns. A header starts with #, and a cut shows as ~.
func describe(text *Text) string {
	var rows []string
	for _, line := range text.Lines {
		if line.Kind == Caption && line.Table != nil {
			rows = append(rows, "("+text.Of(line)+")")
		}
		if line.Kind != TableRow {
			continue
		}
		row := line.Table.Rows[line.Row]
		cells := make([]string, line.Table.Columns)
		for _, cell := range row.Cells {
			cells[cell.Column] = text.Plain[cell.Start:cell.End]
		}
		mark := func(sign string, isSet bool) string { return map[bool]string{true: sign}[isSet] }
		rows = append(rows, mark("#", line.Row < line.Table.HeaderRows)+mark("~", row.CutAtStart)+strings.Join(cells, "|")+mark("~", row.CutAtEnd))
	}
	return strings.Join(rows, " / ")
}

const balanceSheet = `<table>
<caption>in CHF</caption>
<tr>
<th rowspan="2"></th>
<th colspan="2">At year end</th>
</tr>
<tr>
<th>2025</th>
<th>2024</th>
</tr>
<tr>
<td>R&amp;D</td>
<td></td>
<td>&gt; 77</td>
</tr>
</table>`

func TestTables(t *testing.T) {
	for name, c := range map[string]struct{ stored, want string }{
		"HTML":                     {balanceSheet, "(in CHF) / #|At year end| / #|2025|2024 / R&D||> 77"},
		"HTML on one line":         {strings.ReplaceAll(balanceSheet, "\n", ""), "(in CHF) / #|At year end| / #|2025|2024 / R&D||> 77"},
		"half a header":            {startingAt(balanceSheet, "<tr>\n<th>2025"), "~|2025|2024 / R&D||> 77"},
		"starts in a cell":         {"550</td><td>7</td></tr><tr><td>a</td><td>1</td><td>2</td></tr></table>", "~|550|7 / a|1|2"},
		"starts and ends in a tag": {"d>7</td></tr>\n<tr><td>a</td><td>1</t", "~|7 / a|1~"},
		"a span from above":        {"<table><tr><td rowspan=2>a</td><td>1</td></tr><tr><td>2</td></tr></table>", "a|1 / |2"},
		"an absurd span":           {`<table><tr><td colspan="1000000">a</td><td>b</td></tr></table>`, "a|b"},
		"a table in a cell":        {"<table><tr><td>a<table><tr><td>b</td></tr></table></td><td>c</td></tr></table>", "a b|c"},
		"a cell that never ends":   {"<table><tr><td>a\n\nProse follows.", "a"},
		"a header in plain cells":  {"<table><tr><td>Fee</td><td>2025</td></tr><tr><td>a</td><td>1.5</td></tr></table>", "#Fee|2025 / a|1.5"},
		"pipes":                    {"Table 2. Fees\n\n| a | b |\n| - | - |\n| **c** \\| d |  |\n| - | - |", "(Table 2. Fees) / #a|b / c | d| / -|-"},
		"no outer bars":            {"x\n\na | b\n--- | ---\n1 | 2", "#a|b / 1|2"},
		"pipes without a header":   {"00 | 7 |\n| a | 1 | 2 |\n| b | 3", "~|00|7 / a|1|2 / b|3|~"},
		"starts at the dashes":     {"| - | - |\n| a | b |\n| c | d |", "a|b / c|d"},
		"half a header of pipes":   {"| 2024 |\n| - | - | - |\n| a | 1 | 2 |", "~||2024 / a|1|2"},
		"a header of two rows":     {"|  | Year | Year |\n| - | - | - |\n|  | 2025 | 2024 |\n| a | 1 | 2 |", "#|Year|Year / #|2025|2024 / a|1|2"},
		"tabs":                     {"\t2025\t2024\nCash\t1,200\t980\nDebts\nLoans\t\t5", "#|2025|2024 / Cash|1,200|980 / Debts|| / Loans||5"},
		"tabs without a header":    {"Cash\t1,200\nLoans\t5", "Cash|1,200 / Loans|5"},
		"dashes are values":        {"Assets\n\nGoodwill\t—\t—\nLoans\t1,000\t900", "Goodwill|—|— / Loans|1,000|900"},
		"half a header of tabs":    {"2024\t2023\nFee\t1.0\t2.0\t3.0", "~||2024|2023 / Fee|1.0|2.0|3.0"},
		"headings of rows":         {"<table><tr><th>Tenant</th><td>Acme</td></tr><tr><th>Rent</th><td>12</td></tr></table>", "Tenant|Acme / Rent|12"},
		"a second header":          {"<table><tr><th>a</th><th>x</th></tr><tr><td>b</td><td>1</td></tr><tr><th>c</th><th>y</th></tr><tr><td>d</td><td>2</td></tr></table>", "#a|x / b|1 / #c|y / d|2"},
		"the year before":          {"Item\t2024\t2023\nA\t1\t2\nItem\t2022\t2021\nB\t3\t4", "#Item|2024|2023 / A|1|2 / #Item|2022|2021 / B|3|4"},
		"years as values":          {"Item\tOld\tNew\nSum\t1\t2\nDue\t2027\t2029\nFee\t3\t4", "#Item|Old|New / Sum|1|2 / Due|2027|2029 / Fee|3|4"},
		"dates under a header":     {"| | Year ended | |\n|-|-|-|\n| | June 30, 2024 | June 30, 2023 |\n| Sales | 5 | 4 |", "#|Year ended| / #|June 30, 2024|June 30, 2023 / Sales|5|4"},
		"years over the signs":     {"| | | |\n|-|-|-|\n| | 2024 | |\n| Sales | $ | 5,100 |", "#|2024| / Sales|$|5,100"},
		"words that may be cut":    {"Ann\tLegal\tBern\nBen\tTax\tZug", "Ann|Legal|Bern / Ben|Tax|Zug"},
		"words after a title":      {"Staff\n\nName\tTeam\tCity\nBen\tTax\tZug", "#Name|Team|City / Ben|Tax|Zug"},
	} {
		assert.Equal(t, c.want, describe(Parse(c.stored)), name)
	}
	assert.Equal(t, "in CHF\n\tAt year end\n\t2025\t2024\nR&D\t\t> 77", Parse(balanceSheet).String())
}

func TestABorderWithinMarkupIsClosed(t *testing.T) {
	const stored = "The **net fee** of S&amp;P, see [policy](https://a.example/b) on client\\_id.\n\n" + balanceSheet +
		"\n\n| Service | 2025 |\n| --- | --- |\n| Custody | 40,250 |\n| Payments | 5,100 |"
	withoutSpace := func(text string) string { return strings.Join(strings.Fields(text), "") }
	whole := Parse(stored)
	for cut := 1; cut < len(stored); cut++ {
		joined := Join([]string{strings.TrimSpace(stored[:cut]), strings.TrimSpace(stored[cut:])}, false).Parse()
		require.Equal(t, withoutSpace(whole.Plain), withoutSpace(joined.Plain), "cut after %q", stored[:cut])
		require.Equal(t, withoutSpace(describe(whole)), withoutSpace(describe(joined)), "cut after %q", stored[:cut])
	}
}

func TestABorderWithinARowKeepsItsFiguresWholeAndInTheirColumns(t *testing.T) {
	const want = "#Item|2024|2023 / Cash|1,000|900 / Fee|3|4"
	for _, stored := range []string{
		"Item\t2024\t2023\nCash\t1,0‖00\t900\nFee\t3\t4", "Item\t2024\t2023\nCash\t1,000‖900\nFee\t3\t4", "Item\t2024\t‖2023\nCash\t1,000\t900\nFee\t3\t4",
		"Item\t2024\t2023\nCash\t1,000\t900‖Fee\t3\t4", "| Item | 20‖24 | 2023 |\n|-|-|-|\n| Cash | 1,‖000 | 900 |\n| Fee | 3 | 4 |",
		"<table><tr><th>Item<th>2024<th>2023<tr><td>Cash</td><td>1,0‖00</td><td>900</td><tr><td>Fee<td>3<td>4</table>",
	} {
		assert.Equal(t, want, describe(Join(strings.Split(stored, "‖"), false).Parse()), stored)
	}
}

func TestLinesHaveTheirKinds(t *testing.T) {
	text := Parse("<!-- PageNumber=\"12\" -->\n## Fees\n(a) one\nmore\n  - two")
	var kinds []string
	for _, line := range text.Lines {
		kinds = append(kinds, fmt.Sprint(text.Of(line), ":", line.Kind))
	}
	assert.Equal(t, []string{fmt.Sprint("12:", Running), fmt.Sprint("Fees:", Heading), fmt.Sprint("(a) one:", Item), fmt.Sprint("more:", Prose), fmt.Sprint("  - two:", Item)}, kinds)
}

// BenchmarkEndlessMarkup shows that the speed stays the same when the text is ten times as long.
func BenchmarkEndlessMarkup(b *testing.B) {
	for _, unit := range []string{
		"[", "[a](", "*a ", "*a_", "`a ``", "\\*", "<!--", "<b>", "<td ", "<table>", "<table><tr><td>", "<td>a\n\n", "&amp", "|", "| a |\n", "a\t1\n", "```\n",
		`<tr><td colspan="1000000" rowspan="100">a`, "<table><tr><td>a</td></tr></table> ", "<tr>\n<td>Loans</td>\n<td>14,550</td>\n</tr>\n", "| **Loans** | 14,550 |\n", "Plain words.\n",
	} {
		for _, size := range []int{100 << 10, 1000 << 10} {
			text := strings.Repeat(unit, size/len(unit))
			b.Run(fmt.Sprintf("%.12q/%d", unit, size), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					Parse(text)
				}
			})
		}
	}
}

func startingAt(text, start string) string {
	_, rest, _ := strings.Cut(text, start)
	return start + rest
}
