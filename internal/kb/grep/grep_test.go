package grep

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func onePage(texts ...string) Document {
	var chunks []Chunk
	for _, text := range texts {
		chunks = append(chunks, Chunk{Text: text, StartPage: 1, EndPage: 1})
	}
	return Join(chunks, false)
}

func TestWhichLinesMatch(t *testing.T) {
	type texts = []string
	for name, test := range map[string]struct {
		pattern      string
		options      Options
		chunks, want texts
	}{
		"a line counts once":            {"a", Options{}, texts{"a a\nb\nca"}, texts{"a a", "ca"}},
		"case matters":                  {"acme", Options{}, texts{"ACME"}, nil},
		"any case in any script":        {"ΟΔΟΣ zürich", Options{IgnoreCase: true}, texts{"οδος ZÜRICH"}, texts{"οδος ZÜRICH"}},
		"fixed text":                    {"a.b (c", Options{Fixed: true}, texts{"axb (c\na.b (c"}, texts{"a.b (c"}},
		"a line break":                  {"Acme  AG", Options{}, texts{"x\nto Acme\r\nAG, Zug\ny"}, texts{"to Acme AG, Zug"}},
		"a no-break space":              {`1\s000 a`, Options{}, texts{"1\u202f000\u00a0a"}, texts{"1\u202f000\u00a0a"}},
		"a space in a class":            {"a[ -]b", Options{}, texts{"a\nb"}, texts{"a b"}},
		"a space at the end":            {"a ", Options{}, texts{"a\nb"}, texts{"a"}},
		"classes stay on a line":        {"a[^x]*b|a.*b", Options{}, texts{"a\nb"}, nil},
		"anchors are a line's":          {"^b$", Options{}, texts{"ab\nb\nbc"}, texts{"b"}},
		"decomposed text":               {"Genève", Options{}, texts{"Gene\u0300ve"}, texts{"Genève"}},
		"a decomposed pattern":          {"Gene\u0300ve", Options{}, texts{"Genève"}, texts{"Genève"}},
		"words in any script":           {"rich", Options{Word: true}, texts{"Zürich\nriché\nrich\n(rich)"}, texts{"rich", "(rich)"}},
		"the choice that is a word":     {"a|ab", Options{Word: true}, texts{"ab\nabc"}, texts{"ab"}},
		"two chunks":                    {"Acme AG", Options{}, texts{"to Acme", "AG, Zug"}, texts{"to Acme AG, Zug"}},
		"a word cut in two":             {"Acme", Options{}, texts{"to Ac", "me AG"}, texts{"to Acme AG"}},
		"equal lines at a border":       {"Acme", Options{}, texts{"x\nAcme pays the fee", "Acme pays the fee\ny"}, texts{"Acme pays the fee", "Acme pays the fee"}},
		"equal chunks":                  {"Acme", Options{}, texts{"Acme", "Acme"}, texts{"Acme", "Acme"}},
		"borders of three kinds":        {"^ab.cd$", Options{}, texts{"x", "a", "b", "c", "d", "y"}, texts{"ab cd"}},
		"a border with its space":       {"to.*AG", Options{}, texts{"to Acme ", "AG"}, texts{"to Acme AG"}},
		"a line break that was kept":    {"ab", Options{}, texts{"a\n", "b"}, nil},
		"rows stay apart":               {"row.*", Options{}, texts{"row 1", "row 2"}, texts{"row 1", "row 2"}},
		"a certain match wins":          {"row.*paid", Options{}, texts{"row open", "row paid"}, texts{"row paid"}},
		"each matching line counts":     {"a b", Options{}, texts{"a b a\nb a b"}, texts{"a b a", "b a b"}},
		"an accent after a border":      {"Genève", Options{}, texts{"Gene", "\u0300ve"}, texts{"Genève"}},
		"an apostrophe":                 {"O'Brien", Options{Fixed: true, Word: true}, texts{"O’Brien\nOBrien"}, texts{"O’Brien"}},
		"a typeset pattern":             {"O’B's", Options{}, texts{"O'B's\nO’B’s\nO‘B’s"}, texts{"O’B’s"}},
		"a typeset space":               {"1\u00a0000", Options{}, texts{"1 000\n1\u00a0000"}, texts{"1\u00a0000"}},
		"typeset forms in a class":      {`["']a[-_]b`, Options{}, texts{"„a–b“"}, texts{"„a–b“"}},
		"ligatures":                     {"of[f]ice fil", Options{}, texts{"oﬃce ﬁle"}, texts{"oﬃce ﬁle"}},
		"a part of a ligature":          {"idential|conf$", Options{}, texts{"conﬁdential\nconﬁ"}, texts{"conﬁdential"}},
		"a word ends with its ligature": {"of", Options{Word: true}, texts{"oﬀ"}, nil},
		"invisible characters":          {"^Lindberg non-compete$", Options{}, texts{"\ufeffLind\u200bberg\u200e non‑com\u00adpete\u200f"}, texts{"\ufeffLind\u200bberg\u200e non‑com\u00adpete\u200f"}},
		"a sharp s in the pattern":      {"straße|ma[ßx]e", Options{IgnoreCase: true}, texts{"STRASSE\nStraße\nMASSE"}, texts{"STRASSE", "Straße", "MASSE"}},
		"a sharp s in the text":         {"STRASSE", Options{IgnoreCase: true}, texts{"Straße"}, texts{"Straße"}},
		"a sharp s with its case":       {"Masse", Options{}, texts{"Maße"}, nil},
		"a superscript":                 {"305bis|102", Options{}, texts{"305^bis\n10^2"}, texts{"305^bis"}},
		"a word broken by a hyphen":     {"indemnity", Options{}, texts{"an indem-\n", "nity to"}, texts{"an indem- nity to"}},
		"alike by chance":               {"^rest", Options{}, texts{"interest", "rest"}, texts{"rest"}},
		"rows that repeat":              {"paid", Options{}, texts{"x\npaid\npaid", "paid\npaid\ny"}, texts{"paid", "paid", "paid", "paid"}},
		"an optional group":             {"(sub-)?let", Options{}, texts{"to let"}, texts{"to let"}},
		"a group that may repeat":       {"(very )*old", Options{}, texts{"old"}, texts{"old"}},
		"a count from zero":             {"(draft){0,2}s", Options{}, texts{"s"}, texts{"s"}},
		"the shorter choice":            {"(indemnity|fee)s", Options{}, texts{"fees"}, texts{"fees"}},
		"no text":                       {"^", Options{}, nil, nil},
	} {
		t.Run(name, func(t *testing.T) {
			pattern, err := Compile(test.pattern, test.options)
			require.NoError(t, err)
			document := onePage(test.chunks...)
			var got texts
			for _, line := range pattern.Lines(document, 0) {
				got = append(got, line.Text)
			}
			require.Equal(t, test.want, got)
			require.Equal(t, test.want != nil, pattern.Occurs(document))
		})
	}
}

func TestALineHasThePagesOfItsChunk(t *testing.T) {
	pattern, err := Compile("Acme", Options{Word: true})
	require.NoError(t, err)
	lines := pattern.Lines(Join([]Chunk{{"x\nAcme Acme, in confidence", 1, 1}, {"Acme Acme, in confidence\ny", 2, 3}}, false), 0)
	require.Len(t, lines, 2)
	require.Equal(t, "Acme Acme, in confidence", lines[1].Text)
	require.Equal(t, [2]int{2, 3}, [2]int{lines[1].StartPage, lines[1].EndPage})
	require.Equal(t, []Span{{0, 4}, {5, 9}}, lines[1].Matches)
}

func TestContextIsGivenOnce(t *testing.T) {
	pattern, err := Compile("x", Options{})
	require.NoError(t, err)
	var got []string
	for _, line := range pattern.Lines(onePage("x1\na\nx2\n\nc\nd\nx3\ne\nf"), 1) {
		got = append(got, fmt.Sprintf("%s/%t", line.Text, line.AfterGap))
	}
	require.Equal(t, "x1/true a/false x2/false /false d/true x3/false e/false", strings.Join(got, " "))
}
