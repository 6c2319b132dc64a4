package output

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestMark is more characters than it takes to recognise any mark.
const longestMark = 24

// defuse keeps a document from closing its block, opening another, or planting a citation.
// It swaps the bracket that starts such a mark for a look-alike, and leaves all other text as it is.
func defuse(text string) string {
	var safe strings.Builder
	safe.Grow(len(text))
	for at, r := range text {
		switch {
		case strings.ContainsRune("<＜﹤", r) && isTag(afterBracket(text[at:])):
			r = '‹'
		case strings.ContainsRune("[［", r) && isCitation(afterBracket(text[at:])):
			r = '⟦'
		}
		safe.WriteRune(r)
	}
	return safe.String()
}

// afterBracket gives what follows the first character as a lenient reader would take it:
// in plain lower case, and without spaces, slashes, joining signs and invisible characters.
func afterBracket(text string) string {
	var kept []rune
	for at, r := range text {
		if len(kept) == longestMark {
			break
		}
		ignored := unicode.IsSpace(r) || strings.ContainsRune(`/／\_-#`, r) || unicode.In(r, unicode.Cf, unicode.Mn)
		if at > 0 && !ignored {
			kept = append(kept, r)
		}
	}
	return strings.ToLower(norm.NFKC.String(string(kept)))
}

// isTag recognises the rest of <source1>, </source> and <|document|>.
func isTag(rest string) bool {
	if name, piped := strings.CutPrefix(rest, "|"); piped {
		end := strings.TrimLeftFunc(name, unicode.IsLetter)
		return end != name && strings.HasPrefix(strings.TrimPrefix(end, "|"), ">")
	}
	number, isSource := cutSource(rest)
	return isSource && (startsWithDigit(number) || strings.HasPrefix(strings.TrimPrefix(number, "n"), ">"))
}

// isCitation recognises the rest of [source1]. A note such as [Source: Reuters] is none.
func isCitation(rest string) bool {
	number, isSource := cutSource(rest)
	return isSource && startsWithDigit(number)
}

// cutSource removes the word that starts one of the platform's kinds of citation.
func cutSource(text string) (after string, found bool) {
	for _, word := range []string{"source", "filesource", "websource", "mcpsource"} {
		if after, found := strings.CutPrefix(text, word); found {
			return strings.TrimPrefix(after, "s"), true
		}
	}
	return "", false
}

func startsWithDigit(text string) bool { return strings.IndexFunc(text, unicode.IsDigit) == 0 }
