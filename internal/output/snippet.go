package output

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"unique-cli/internal/fuzzy"
)

const (
	snippetLength = 120
	// leadIn is how many characters come before the first matching word.
	leadIn = 40
)

// queryWords are the folded stems of a search's words.
type queryWords []string

func newQueryWords(query string) (stems queryWords) {
	for _, word := range fuzzy.Keywords(query) {
		word = fuzzy.Fold(word)
		for _, ending := range []string{"ing", "ies", "ed", "es", "s", "y", "e"} {
			if stem, ok := strings.CutSuffix(word, ending); ok && len(stem) >= 4 {
				word = stem
				break
			}
		}
		stems = append(stems, word)
	}
	return stems
}

// in yields the byte ranges of the words in text that match.
func (stems queryWords) in(text string) iter.Seq[[2]int] {
	return func(yield func([2]int) bool) {
		for start, word := range fuzzy.Words(text) {
			folded := fuzzy.Fold(word)
			for _, stem := range stems {
				span := [2]int{start, start + len(word)}
				if first, _ := utf8.DecodeRuneInString(stem); fuzzy.IsCJK(first) && strings.Contains(word, stem) {
					span[0] += strings.Index(word, stem)
					span[1] = span[0] + len(stem)
				} else if rest, ok := strings.CutPrefix(folded, stem); !ok || (len(stem) < 4 && rest != "" && rest != "s") {
					continue
				}
				if !yield(span) {
					return
				}
				break
			}
		}
	}
}

// snippet gives up to snippetLength characters round the first matching word, on one line.
func (stems queryWords) snippet(text string) string {
	at := 0
	for span := range stems.in(text) {
		at = span[0]
		break
	}
	// Work on a window only: a passage can be long, and there are hundreds.
	const reach = 8 * snippetLength
	oneLine := func(s string) string { return strings.Join(strings.Fields(strings.ToValidUTF8(s, "")), " ") }
	before := characters(strings.TrimSuffix(oneLine(text[max(at-reach/2, 0):at]+"|"), "|"))
	after := characters(oneLine(text[at:min(at+reach, len(text))]))
	if room := max(leadIn, snippetLength-runeCount(after)); runeCount(before) > room {
		for runeCount(before) > room {
			before = before[max(1, len(before)-room):]
		}
		before = before[slices.Index(before, " ")+1:]
	}
	all := slices.Concat(before, after)
	end := 0
	for used := 0; end < len(all); end++ {
		if used += utf8.RuneCountInString(all[end]); used > snippetLength {
			break
		}
	}
	snippet := strings.Join(all[:end], "")
	if space := strings.LastIndexByte(snippet, ' '); end < len(all) && all[end] != " " && space > len(snippet)*3/4 {
		snippet = snippet[:space]
	}
	return strings.TrimSpace(snippet)
}

// characters splits text as a reader sees it, so that no accent or emoji is cut in two.
func characters(text string) []string {
	split := make([]string, 0, snippetLength)
	for each := graphemes.FromString(text); each.Next(); {
		split = append(split, each.Value())
	}
	return split
}

func runeCount(characters []string) (count int) {
	for _, c := range characters {
		count += utf8.RuneCountInString(c)
	}
	return count
}
