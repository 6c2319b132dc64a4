package output

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/words"
)

const (
	snippetLength = 120
	// leadIn is how many characters come before the first matching word.
	leadIn = 40
)

// queryWords are the folded stems of a search's words. They place the snippet of piped output, which programs compare from release to release.
type queryWords []string

func newQueryWords(query string) (stems queryWords) {
	for _, word := range fuzzy.Keywords(query) {
		word = words.Fold(word)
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
		for start, word := range words.Split(text) {
			folded := words.Fold(word)
			for _, stem := range stems {
				span := [2]int{start, start + len(word)}
				if first, _ := utf8.DecodeRuneInString(stem); words.IsCJK(first) && strings.Contains(word, stem) {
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
func (stems queryWords) snippet(text string, marker *Marker) string {
	at, found := firstOffset(stems.in(text))
	if !found {
		at, _ = firstOffset(marker.In(text))
	}
	after := head(oneLine(text[at:min(at+8*snippetLength, len(text))]), snippetLength)
	// The bar keeps the space, if any, before the word.
	before := strings.TrimSuffix(oneLine(text[max(at-4*snippetLength, 0):at]+"|"), "|")
	before = tail(before, max(leadIn, snippetLength-utf8.RuneCountInString(after)))
	return head(before+after, snippetLength)
}

// oneLine also drops the half of a character at the edge of a window.
func oneLine(text string) string {
	return strings.Join(strings.Fields(strings.ToValidUTF8(text, "")), " ")
}

// offsetOf gives the offset of the n-th character, or the end.
func offsetOf(text string, n int) int {
	for at := range text {
		n--
		if n < 0 {
			return at
		}
	}
	return len(text)
}

// head cuts at a space if one is near, and else between what a reader sees as
// characters, so that no accent or emoji is cut in two.
func head(text string, most int) string {
	end := offsetOf(text, most)
	if end == len(text) {
		return text
	}
	if space := strings.LastIndexByte(text[:end+1], ' '); space > end*3/4 {
		return text[:space]
	}
	each := graphemes.FromString(text)
	for each.Next() && each.End() <= end {
		continue
	}
	return text[:each.Start()]
}

// tail is head from the other end.
func tail(text string, most int) string {
	extra := utf8.RuneCountInString(text) - most
	if extra <= 0 {
		return text
	}
	start := offsetOf(text, extra)
	if space := strings.IndexByte(text[start-1:], ' '); space >= 0 {
		return text[start+space:]
	}
	for each := graphemes.FromString(text); each.Next(); {
		if each.Start() >= start {
			return text[each.Start():]
		}
	}
	return ""
}

func firstOffset(spans iter.Seq[[2]int]) (at int, found bool) {
	for span := range spans {
		return span[0], true
	}
	return 0, false
}
