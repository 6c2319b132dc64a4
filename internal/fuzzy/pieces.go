package fuzzy

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/words"
)

// An abbreviation is cut into pieces, each taken from one word: anlrep is anl from
// annual and rep from report. The likelier chance is to explain a piece, the more it costs.
const (
	// longPieceCost is for three letters or more, or a number. It makes few pieces beat many.
	longPieceCost = 2
	// twoLetterCost and oneLetterCost are high because so many words begin with any one or two letters.
	twoLetterCost = 5
	oneLetterCost = 7
	// consonantCost is for each consonant that is passed over, as twice in agmt. People keep most of them.
	consonantCost = 4
	// mixedCost is for a piece that passes over letters and yet keeps a vowel after its first, as
	// quartly does. That is more often an unrelated word. Passing over a vowel is otherwise free.
	mixedCost = 11
	// unfinishedCost is for a piece that both passes over letters and stops early: two liberties at once.
	unfinishedCost = 2
	// insideCost is for beginning in the middle of a word, as hldngs does in ACMEHOLDINGS. It takes six letters to bear it.
	insideCost = 12
	// gapCost is for each word between two pieces, other than a minor one.
	gapCost = 5
	// allowancePerTwoLetters is the cost that the letters typed can bear. The more there are,
	// the less likely they are to fit by chance. It lets four letters drop two consonants.
	allowancePerTwoLetters = 5
)

// vowels are those of folded Latin, Greek and Cyrillic. People are of two minds about y, so it is not here.
const vowels = "aeiouαεηιουωаеиоуыэюя"

func isVowel(r rune) bool { return strings.ContainsRune(vowels, unicode.ToLower(r)) }

// abbreviation is a term, read as letters picked from several words or from all over one.
type abbreviation struct {
	letters   []rune
	letterSet uint32
	allowance int
}

// piece says that a word supplies the letters from one position of an abbreviation up to another.
type piece struct{ from, to, cost int }

func newAbbreviation(t term) abbreviation {
	letters := []rune(t.text)
	return abbreviation{letters: letters, letterSet: t.letters, allowance: len(letters) * allowancePerTwoLetters / 2}
}

// pieces lists what a word can supply. Those that come later in the abbreviation are first.
func (a *abbreviation) pieces(word string, wordLetters uint32) (pieces []piece) {
	first, _ := utf8.DecodeRuneInString(word)
	for from := len(a.letters) - 1; from >= 0; from-- {
		if a.letters[from] == first && !a.cutsNumber(from) {
			pieces = a.appendPieces(pieces, word, from, 0)
		}
	}
	if a.letterSet&^wordLetters == 0 && !unicode.IsDigit(a.letters[0]) {
		if at := strings.LastIndex(word[:a.latestStart(word)], string(a.letters[0])); at > 0 {
			pieces = a.appendPieces(pieces, word[at:], 0, insideCost)
		}
	}
	return pieces
}

// latestStart gives the offset before which the first letter must be, for the others to follow in the word.
func (a *abbreviation) latestStart(word string) int {
	end := len(word)
	for _, letter := range slices.Backward(a.letters[1:]) {
		end = max(strings.LastIndex(word[:end], string(letter)), 0)
	}
	return end
}

// appendPieces adds the pieces of every length that begin with the word's first letter.
func (a *abbreviation) appendPieces(pieces []piece, word string, from, cost int) []piece {
	to := from
	passedOver := false
	var previous rune
	for at, r := range word {
		if to == len(a.letters) || cost > a.allowance {
			break
		}
		switch {
		case r == a.letters[to]:
			to++
			rest := word[at+utf8.RuneLen(r):]
			total := cost + a.lengthCost(from, to)
			if passedOver {
				total += looseCost(a.letters[from:to], rest)
			}
			next, _ := utf8.DecodeRuneInString(rest)
			endsInNumber := unicode.IsDigit(r) && unicode.IsDigit(next)
			if !endsInNumber && !a.cutsNumber(to) {
				pieces = append(pieces, piece{from: from, to: to, cost: total})
			}
		case unicode.IsDigit(r): // 205 is not short for 2025
			return pieces
		default:
			passedOver = true
			if r != previous && !isVowel(r) && r != 'y' { // a double letter may be typed once
				cost += consonantCost
			}
		}
		previous = r
	}
	return pieces
}

func (a *abbreviation) cutsNumber(at int) bool {
	return at > 0 && at < len(a.letters) && unicode.IsDigit(a.letters[at-1]) && unicode.IsDigit(a.letters[at])
}

func (a *abbreviation) lengthCost(from, to int) int {
	switch last := a.letters[to-1]; {
	case unicode.IsDigit(last) && to-from > 1, words.IsCJK(last):
		return longPieceCost
	case to-from == 1:
		return oneLetterCost
	case to-from == 2:
		return twoLetterCost
	}
	return longPieceCost
}

// looseCost is what a piece that passed over letters costs besides. rest is the word after it.
func looseCost(letters []rune, rest string) (cost int) {
	if slices.ContainsFunc(letters[1:], isVowel) {
		cost += mixedCost
	}
	if strings.ContainsFunc(rest, func(r rune) bool { return !isVowel(r) }) {
		cost += unfinishedCost
	}
	return cost
}
