package grep

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomText(random *rand.Rand, most int, parts ...string) (text string) {
	for range 1 + random.IntN(most) {
		text += parts[random.IntN(len(parts))]
	}
	return text
}

// cutAnywhere lets a border swallow a space or a line break, if trims is set.
func cutAnywhere(random *rand.Rand, text string, trims bool) (chunks []Chunk) {
	for rest := []rune(text); len(rest) > 0; {
		length := 1 + random.IntN(min(len(rest), 9))
		chunks = append(chunks, Chunk{Text: string(rest[:length])})
		rest = rest[length:]
		if trims && len(rest) > 1 && (rest[0] == ' ' || rest[0] == '\n') && rest[1] != '\n' && !strings.HasSuffix(chunks[len(chunks)-1].Text, "\n") {
			rest = rest[1:]
		}
	}
	return chunks
}

func TestNoLineIsMissedHoweverATextIsCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		text := "a" + randomText(random, 40, "a", "b", "ab", "B", "é", "-", " ", "\n", "\na b") + "b"
		expression := randomText(random, 4, "a", "b", "é", "-", "a b", ".", ".*", "^", "$", `\b`, `\B`, "[^a]", "(ab)?", "(a|bb)+", "b*?")
		options := Options{IgnoreCase: random.IntN(2) == 0}
		simple := regexp.MustCompile(map[bool]string{true: "(?i)"}[options.IgnoreCase] + expression)
		pattern, err := Compile(expression, options)
		require.NoError(t, err)
		var want []string
		for line := range strings.SplitSeq(text, "\n") {
			if simple.MatchString(line) {
				want = append(want, line)
			}
		}

		var got []string
		for _, line := range pattern.Lines(Join(cutAnywhere(random, text, false), true), 0) {
			got = append(got, line.Text)
		}
		if strings.Contains(expression, " ") { // a space also matches a line break, and several spaces
			require.GreaterOrEqual(t, len(got), len(want), "%q in %q", expression, text)
		} else {
			require.Equal(t, want, got, "%q in %q", expression, text)
		}

		chunks := cutAnywhere(random, text, true)
		document := Join(chunks, false)
		pattern.Lines(document, 1)
		// Lines are traced by the number of visible bytes before them, which no border changes.
		visible := func(text string) int { return len(text) - strings.Count(text, " ") - strings.Count(text, "\n") }
		stretches := document.stretches(pattern.matches(document, -1))
		before := 0
		for line := range strings.SplitSeq(text, "\n") {
			shown := !simple.MatchString(line) || visible(line) == 0
			for _, s := range stretches {
				shown = shown || (visible(document.text[:s.start]) <= before+visible(line) && visible(document.text[:s.end]) >= before)
			}
			require.True(t, shown, "%q misses %q in %#v", expression, line, chunks)
			before += visible(line)
		}
	}
}

func TestATypesetMatchIsMarkedWhereItStands(t *testing.T) {
	pattern, err := Compile("conf|O'Brien|idential", Options{})
	require.NoError(t, err)
	const text = "“conﬁned” O’Bri\u200ben, ﬁdential"
	var marked []string
	for _, span := range pattern.In(text) {
		marked = append(marked, text[span[0]:span[1]])
	}
	require.Equal(t, []string{"conﬁ", "O’Bri\u200ben", "ﬁdential"}, marked)
}
