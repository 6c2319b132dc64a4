package fuzzy

import (
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/words"
)

// How well a word answers a term, from 0 to 100. The order matters more than the
// numbers: the more of the word was typed as it stands, the higher.
const (
	// exactQuality is the whole word, and the top of the scale.
	exactQuality = 100
	// prefixQuality is the start of a word, which is how people shorten one: rep for report.
	prefixQuality = 85
	// prefixBonus grows with the share of the word that was typed, and keeps a prefix below the whole word.
	prefixBonus = 12
	// oneTypoQuality is below any prefix, so that what was typed correctly comes first.
	oneTypoQuality = 80
	// insideQuality is a match further into a word, which may be chance: port in report.
	insideQuality = 74
	// insideBonus grows like prefixBonus, and keeps such a match below any prefix.
	insideBonus = 8
	// scatteredQuality is CJK characters in order, with others between. That is how those scripts abbreviate.
	scatteredQuality = 72
	// twoTyposQuality is below every match that has the term's own characters.
	twoTyposQuality = 70
	// mistypedPrefixQuality guesses twice: at a typo, and at the rest of the word.
	mistypedPrefixQuality = 69
	// shortTypoQuality is last, because one typo often turns a short word into another: plan, play.
	shortTypoQuality = 66
)

// The length in characters from which a term may match loosely. A shorter one would match by chance.
const (
	minLengthInside         = 3
	minLengthOneTypo        = 4
	minLengthMistypedPrefix = 6
	minLengthTwoTypos       = 8
)

// term is one folded word of a query.
type term struct {
	text    string
	length  int
	letters uint32
	cjk     bool
	// typos is how many are forgiven. A number gets none: 2024 is not 2025.
	typos int
}

func newTerm(text string) term {
	t := term{text: text, length: utf8.RuneCountInString(text), letters: letterSet(text), cjk: strings.ContainsFunc(text, words.IsCJK)}
	switch {
	case t.cjk || !strings.ContainsFunc(text, unicode.IsLetter):
		t.typos = 0
	case t.length >= minLengthTwoTypos:
		t.typos = 2
	case t.length >= minLengthOneTypo:
		t.typos = 1
	}
	return t
}

// mayMatch rules out a word that lacks more of the term's letters than typos can explain.
func (t term) mayMatch(wordLetters uint32) bool {
	bitsPerTypo := 1
	if len(t.text) > t.length {
		bitsPerTypo = 2 // a letter outside ASCII is usually two bytes, and each sets a bit
	}
	return bits.OnesCount32(t.letters&^wordLetters) <= t.typos*bitsPerTypo
}

// quality says how well a word answers the term. It is 0 for no match.
func (t term) quality(word string) uint8 {
	earned := func(bonus int) uint8 { return uint8(bonus * len(t.text) / len(word)) }
	switch at := strings.Index(word, t.text); {
	case word == t.text:
		return exactQuality
	case at == 0, at > 0 && t.cjk: // CJK has no spaces, so a word may start anywhere
		return prefixQuality + earned(prefixBonus)
	case at > 0 && t.length >= minLengthInside:
		return insideQuality + earned(insideBonus)
	case t.cjk && inOrder(t.text, word):
		return scatteredQuality
	case t.typos == 0:
		return 0
	case withinEdits(t.text, word, 1, wholeWord):
		if t.length == minLengthOneTypo {
			return shortTypoQuality
		}
		return oneTypoQuality
	case t.typos == 2 && withinEdits(t.text, word, 2, wholeWord):
		return twoTyposQuality
	case t.length >= minLengthMistypedPrefix && withinEdits(t.text, word, 1, startOfWord):
		return mistypedPrefixQuality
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

// extent is how much of a word must be matched.
type extent int

const (
	wholeWord extent = iota
	startOfWord
)

// withinEdits reports whether a becomes b, or the start of b, by at most so many
// insertions, deletions, replacements and swaps of neighbours.
func withinEdits(a, b string, edits int, part extent) bool {
	for {
		x, sizeA := utf8.DecodeRuneInString(a)
		y, sizeB := utf8.DecodeRuneInString(b)
		switch {
		case a == "" && (b == "" || part == startOfWord):
			return true
		case a != "" && b != "" && x == y:
			a, b = a[sizeA:], b[sizeB:]
			continue
		case edits == 0:
			return false
		}
		restA, restB := a[sizeA:], b[sizeB:]
		if strings.HasPrefix(restA, b[:sizeB]) && strings.HasPrefix(restB, a[:sizeA]) &&
			withinEdits(restA[sizeB:], restB[sizeA:], edits-1, part) {
			return true
		}
		return withinEdits(restA, restB, edits-1, part) || withinEdits(restA, b, edits-1, part) || withinEdits(a, restB, edits-1, part)
	}
}

// Nearest gives the name that a mistyped one most likely means, or "".
func Nearest(typed string, names []string) string {
	typed = words.Fold(typed)
	length := utf8.RuneCountInString(typed)
	// The likeliest mistakes come first. The looser a guess is, the longer a name it needs.
	for _, guess := range []struct {
		edits, minLength int
		part             extent
	}{
		{edits: 0, minLength: 1, part: wholeWord}, // only case or accents differ
		{edits: 1, minLength: 2, part: wholeWord},
		{edits: 0, minLength: 3, part: startOfWord},
		{edits: 2, minLength: 5, part: wholeWord},
		{edits: 1, minLength: 5, part: startOfWord},
		{edits: 3, minLength: 10, part: wholeWord},
	} {
		for _, name := range names {
			if length >= guess.minLength && withinEdits(typed, words.Fold(name), guess.edits, guess.part) {
				return name
			}
		}
	}
	return ""
}

// IsWithin reports whether so many slips of the finger turn one word into the other.
func IsWithin(a, b string, slips int) bool { return withinEdits(a, b, slips, wholeWord) }
