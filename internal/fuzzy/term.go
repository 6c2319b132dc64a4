package fuzzy

import (
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"
)

// term is one folded word of a query.
type term struct {
	text    string
	length  int
	letters uint32
	cjk     bool
	// typos is how many slips are forgiven. A number gets none: 2024 is not 2025.
	typos int
}

func newTerm(text string) term {
	t := term{text: text, length: utf8.RuneCountInString(text), letters: letters(text), cjk: strings.ContainsFunc(text, IsCJK)}
	switch {
	case t.cjk || !strings.ContainsFunc(text, unicode.IsLetter):
	case t.length >= 8:
		t.typos = 2
	case t.length >= 4:
		t.typos = 1
	}
	return t
}

func (t term) mayMatch(wordLetters uint32) bool {
	return bits.OnesCount32(t.letters&^wordLetters) <= t.typos*(1+min(len(t.text)-t.length, 1))
}

// quality says how well a word answers the term, from 0 to 100.
func (t term) quality(word string) uint8 {
	share := func(base, span int) uint8 { return uint8(base + span*len(t.text)/len(word)) }
	switch at := strings.Index(word, t.text); {
	case word == t.text:
		return 100
	case at == 0, at > 0 && t.cjk:
		return share(85, 12)
	case at > 0 && t.length >= 3:
		return share(74, 8)
	case t.cjk && inOrder(t.text, word):
		return 72
	case t.typos == 0:
		return 0
	case within(t.text, word, 1, false):
		if t.length == 4 {
			return 66 // alone, it is too likely to be another word
		}
		return 80
	case t.typos == 2 && within(t.text, word, 2, false):
		return 70
	case t.length >= 6 && within(t.text, word, 1, true):
		return 69
	}
	return 0
}

func inOrder(wanted, word string) bool {
	for _, r := range wanted {
		at := strings.IndexRune(word, r)
		if at < 0 {
			return false
		}
		word = word[at+utf8.RuneLen(r):]
	}
	return true
}

// within reports whether a becomes b, or with asPrefix the start of b, by so
// many insertions, deletions, replacements and swaps of neighbours.
func within(a, b string, edits int, asPrefix bool) bool {
	for {
		x, sizeA := utf8.DecodeRuneInString(a)
		y, sizeB := utf8.DecodeRuneInString(b)
		switch {
		case a == "" && (b == "" || asPrefix):
			return true
		case a != "" && b != "" && x == y:
			a, b = a[sizeA:], b[sizeB:]
			continue
		case edits == 0:
			return false
		}
		restA, restB := a[sizeA:], b[sizeB:]
		if strings.HasPrefix(restA, b[:sizeB]) && strings.HasPrefix(restB, a[:sizeA]) &&
			within(restA[sizeB:], restB[sizeA:], edits-1, asPrefix) {
			return true
		}
		return within(restA, restB, edits-1, asPrefix) || within(restA, b, edits-1, asPrefix) || within(a, restB, edits-1, asPrefix)
	}
}

// Highlights gives the byte ranges of the words in text that answer the query.
func Highlights(query, text string) [][2]int {
	terms := splitQuery(query, Fold)
	var spans [][2]int
	mark := func(start int, word string) (marked bool) {
		for _, t := range terms {
			if at := strings.Index(word, t.text); t.cjk && at >= 0 {
				spans = append(spans, [2]int{start + at, start + at + len(t.text)})
				return true
			}
			if t.quality(Fold(word)) > 0 {
				spans = append(spans, [2]int{start, start + len(word)})
				return true
			}
		}
		return false
	}
	for start, word := range Words(text) {
		marked, at := false, start
		for _, part := range Parts(word) {
			marked = mark(at, part) || marked
			at += len(part)
		}
		if !marked {
			mark(start, word)
		}
	}
	return spans
}

// Nearest gives the name that a mistyped one most likely means, or "".
func Nearest(typed string, names []string) string {
	typed = Fold(typed)
	length := utf8.RuneCountInString(typed)
	for _, try := range []struct {
		edits, minLength int
		asPrefix         bool
	}{{0, 1, false}, {1, 2, false}, {0, 3, true}, {2, 5, false}, {1, 5, true}, {3, 10, false}} {
		for _, name := range names {
			if length >= try.minLength && within(typed, Fold(name), try.edits, try.asPrefix) {
				return name
			}
		}
	}
	return ""
}
