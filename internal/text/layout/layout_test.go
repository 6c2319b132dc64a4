package layout

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func texts(lines []Line) (texts []string) {
	for _, line := range lines {
		texts = append(texts, line.String())
	}
	return texts
}

// awkward gives a text of wide, combining, unsafe and unbreakable pieces, each in a style of its own.
func awkward(seed int) (line Line) {
	pieces := rapid.SampledFrom([]string{"a", "budget ", " ", "  ", "契約解除通知", "e\u0301te\u0301", "\x1b[2J", "\n", "1 250 000", strings.Repeat("x", 90)})
	for i, piece := range rapid.SliceOfN(pieces, 0, 30).Example(seed) {
		line = append(line, Styled(Style(i%3), piece)...)
	}
	return line
}

func TestWrappingLosesNothing(t *testing.T) {
	for seed := range 500 {
		line := awkward(seed)
		width := 2 + seed%40
		wrapped := line.Wrap(Columns(width))
		for _, row := range wrapped {
			require.LessOrEqual(t, row.Width(), width, "%q", line)
		}
		require.Equal(t, strings.ReplaceAll(line.String(), " ", ""), strings.ReplaceAll(slices.Concat(wrapped...).String(), " ", ""))
	}
}

func TestLinesBreakBetweenWordsAndNeverInAFigure(t *testing.T) {
	wrap := func(text string, room Room) []string { return texts(Styled(Plain, text).Wrap(room)) }
	assert.Equal(t, []string{"the fee is", "1 250 000 in", "2025"}, wrap("the fee is 1 250 000 in 2025", Columns(13)))
	assert.Equal(t, []string{"", "budget"}, wrap("budget", Room{First: 3, Rest: 10}))
	assert.Equal(t, []string{""}, wrap("", Columns(5)))
	assert.Equal(t, []string{"no such", "  /a/very/long/path", "  here"}, WrapMessage("no such /a/very/long/path here", 10, 2))
}

func TestAnExcerptHasAnEllipsisOnlyWhereItIsCut(t *testing.T) {
	const text = "one two three four five six seven eight nine ten"
	excerpt := func(at, width int) []string {
		return texts(Marked(Plain, text, 0, len(text), Matches([][2]int{{at, at + 3}})).Excerpt(Match, Columns(width), 2))
	}
	assert.Equal(t, []string{text}, excerpt(4, 60))
	assert.Equal(t, []string{"one two three", "four five six…"}, excerpt(0, 16))
	assert.Equal(t, []string{"…five six seven", "eight nine ten"}, excerpt(len(text)-3, 16))
}

func TestAnExcerptFitsAndShowsItsMatch(t *testing.T) {
	for seed := range 500 {
		line := slices.Concat(awkward(seed), Blank(1), Styled(Match, "MATCH"), Blank(1), awkward(seed+1000))
		width, mostLines := 12+seed%70, 1+seed%3
		lines := line.Excerpt(Match, Columns(width), mostLines)
		require.LessOrEqual(t, len(lines), mostLines)
		for _, row := range lines {
			require.LessOrEqual(t, row.Width(), width, "%q", lines)
		}
		require.Contains(t, slices.Concat(lines...).String(), "MATCH", "%q", line)
		require.NotContains(t, slices.Concat(lines...).String(), "\x1b")
	}
}

func TestWhatACutKeeps(t *testing.T) {
	plain := func(text string) Line { return Styled(Plain, text) }
	for want, cut := range map[string]Line{
		"report.pdf":        plain("report.pdf").CutMiddle(10),
		"annual…25.pdf":     plain("annual-report-2025.pdf").CutMiddle(13),
		"年次…書.pdf":          plain("年次財務諸表報告書.pdf").CutMiddle(12),
		"annual…":           plain("annual-report").Cut(7),
		"…name.md":          plain("/folder/name.md").CutStart(8),
		"…書.pdf":            plain("/予算/報告書.pdf").CutStart(8),
		"/Fi…025/budget.md": plain("/Finance/2025/budget.md").CutPath(17),
		"…/budget.md":       plain("/Finance/2025/budget.md").CutPath(12),
	} {
		assert.Equal(t, want, cut.String())
	}
}

func TestACutLineFits(t *testing.T) {
	for seed := range 500 {
		line, width := awkward(seed), seed%30
		for _, cut := range []Line{line.Cut(width), line.CutStart(width), line.CutMiddle(width), line.CutPath(width)} {
			require.LessOrEqual(t, cut.Width(), width, "%q", line)
		}
		require.Equal(t, width, line.Fit(width).Width())
	}
}

func TestRowsWrapAsATerminalDoes(t *testing.T) {
	for _, c := range []struct {
		before, after string
		rows          []string
		row, column   int
	}{
		{"abcd", "", []string{"abcd", ""}, 1, 0},
		{"abc", "de", []string{"abcd", "e"}, 0, 3},
		{"abc", "報告書", []string{"abc ", "報告", "書"}, 1, 0},
		{"報、e\u0301", "x", []string{"報、", "e\u0301x"}, 1, 1},
		{"ab", "\nc", []string{"ab  ", "c"}, 0, 2},
	} {
		rows, row, column := Rows(c.before+c.after, len(c.before), 4)
		assert.Equal(t, c.rows, rows)
		assert.Equal(t, []int{c.row, c.column}, []int{row, column}, c.rows)
	}
}
