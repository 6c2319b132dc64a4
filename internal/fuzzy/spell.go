package fuzzy

import (
	"math/bits"
	"strings"
	"unicode"

	"unique-cli/internal/disk/packed"
)

const (
	// maxSpelledLetters lets a set of letters fit in a uint64. Nobody abbreviates at such length.
	maxSpelledLetters = 63
	// bestSpelledQuality is just below any prefix, and above a typo or a match inside a word.
	bestSpelledQuality = prefixQuality - 1
	// spelledQualityRange is lost by a spelling that costs its whole allowance. That leaves it at a word with two typos.
	spelledQualityRange = bestSpelledQuality - twoTyposQuality
	// lateStartPenalty is for pieces that begin further into a name. People abbreviate a title from its start,
	// and chance has many more places to begin at. It leaves half of the allowance.
	lateStartPenalty = spelledQualityRange / 2
	// minQualityAcrossNames holds pieces from several names of a path to about the same. They may still pass over a folder.
	minQualityAcrossNames = 76
	// maxMinorLength is in bytes. Words such as v2, de and EX get no letter in an abbreviation.
	maxMinorLength = 2
)

// spelling is the cheapest way found to supply the first letters of an abbreviation.
type spelling struct {
	cost int
	// entries has a bit for each word or part of the name that supplies a piece,
	// and starts a bit for each letter that begins one.
	entries, starts uint64
}

// progress holds a spelling for each number of letters.
type progress struct {
	spellings []spelling
	// reached has a bit for each spelling that is valid.
	reached uint64
}

func (p *progress) restart() { p.reached = 1 } // no letters, at no cost

func (p *progress) set(other *progress) {
	p.reached = other.reached
	for rest := other.reached &^ 1; rest != 0; rest &= rest - 1 {
		at := bits.TrailingZeros64(rest)
		p.spellings[at] = other.spellings[at]
	}
}

func (p *progress) offer(letters int, s spelling) {
	if p.reached&(1<<letters) == 0 || s.cost < p.spellings[letters].cost {
		p.reached |= 1 << letters
		p.spellings[letters] = s
	}
}

// A style is how an abbreviation is read.
type style int

const (
	// asPieces takes pieces of any length, each at its cost.
	asPieces style = iota
	// asInitials takes one letter from each of some neighbouring words, at no cost.
	asInitials
)

// speller finds an abbreviation in names.
type speller struct {
	abbreviation
	index Index
	// pieceLists holds each word's pieces at the place that listOf gives. The first list is empty.
	pieceLists [][]piece
	listOf     []uint32
	// now includes the word being read, and before does not.
	now, before progress
}

// canBeSpelled is false for a single letter, and for a number: 2024 is not short for anything.
func (t term) canBeSpelled() bool {
	return t.length > 1 && t.length <= maxSpelledLetters && strings.ContainsFunc(t.text, unicode.IsLetter)
}

func newSpeller(t term, index Index) *speller {
	s := &speller{abbreviation: newAbbreviation(t), index: index, pieceLists: [][]piece{nil}, listOf: make([]uint32, index.Words.Len())}
	s.now = s.newProgress()
	s.before = s.newProgress()
	for word := range s.listOf {
		letters := index.Letters.At(word)
		if letters&t.letters == 0 {
			continue
		}
		if pieces := s.pieces(index.Words.At(word), letters); len(pieces) > 0 {
			s.listOf[word] = uint32(len(s.pieceLists))
			s.pieceLists = append(s.pieceLists, pieces)
		}
	}
	return s
}

func (s *speller) newProgress() progress {
	return progress{spellings: make([]spelling, len(s.letters)+1), reached: 1}
}

// spell gives the best spelling within one name. Its quality is 0 if there is none.
func (s *speller) spell(name packed.Ints) (best spelling, quality uint8) {
	for _, how := range []style{asInitials, asPieces} {
		s.now.restart()
		s.read(name, how)
		found, q := s.result()
		if q > 0 && bits.OnesCount64(found.starts) > 1 && s.startsLate(name, found) {
			q -= lateStartPenalty
		}
		if q > quality && q >= twoTyposQuality {
			best, quality = found, q
		}
	}
	return best, quality
}

// result gives the spelling of all the letters in what has been read.
func (s *speller) result() (found spelling, quality uint8) {
	if s.now.reached&(1<<len(s.letters)) == 0 {
		return spelling{}, 0
	}
	found = s.now.spellings[len(s.letters)]
	return found, uint8(bestSpelledQuality - spelledQualityRange*found.cost/s.allowance)
}

func (s *speller) startsLate(name packed.Ints, found spelling) bool {
	majorWords := 0
	for i := range min(bits.TrailingZeros64(found.entries)+1, name.Len()) {
		word := name.At(i)
		if word&partFlag != 0 {
			continue
		}
		if majorWords > 0 {
			return true
		}
		if !isMinor(s.index.Words.At(int(word))) {
			majorWords++
		}
	}
	return false
}

// read carries the spellings on through a name. A word supplies one piece, or each of its parts may supply one.
func (s *speller) read(name packed.Ints, how style) {
	for i := range name.Len() {
		word := name.At(i)
		isPart := word&partFlag != 0
		if !isPart {
			s.before.set(&s.now)
			s.passOver(word, how)
		}
		for _, p := range s.pieceLists[s.listOf[word&^partFlag]] {
			if s.before.reached&(1<<p.from) == 0 {
				continue
			}
			if how == asInitials {
				if !s.isInitial(p, name, i) {
					continue
				}
				p.cost = 0
			}
			sofar := s.before.spellings[p.from]
			longer := spelling{cost: sofar.cost + p.cost, entries: sofar.entries | 1<<i, starts: sofar.starts | 1<<p.from}
			if longer.cost > s.allowance {
				continue
			}
			s.now.offer(p.to, longer)
			if isPart {
				s.before.offer(p.to, longer) // the order of the pieces keeps this part from following itself
			}
		}
	}
}

// isInitial reports whether a piece is the first letter of an entry of the name. Within a name,
// initials do not begin at a minor word: that is how asdf would find "Plans and Slides Due Friday".
func (s *speller) isInitial(p piece, name packed.Ints, entry int) bool {
	if p.to > p.from+1 || p.cost > oneLetterCost {
		return false
	}
	return p.from > 0 || entry == 0 || !isMinor(s.index.Words.At(int(name.At(entry)&^partFlag)))
}

// passOver charges the unfinished spellings for taking nothing from a word.
func (s *speller) passOver(word uint32, how style) {
	unfinished := s.now.reached &^ (1 | 1<<len(s.letters))
	if unfinished == 0 || isMinor(s.index.Words.At(int(word))) {
		return
	}
	for ; unfinished != 0; unfinished &= unfinished - 1 {
		at := bits.TrailingZeros64(unfinished)
		s.now.spellings[at].cost += gapCost
		if how == asInitials || s.now.spellings[at].cost > s.allowance {
			s.now.reached &^= 1 << at
		}
	}
}

// isMinor reports a word that an abbreviation may take or leave: Bank of America is boa or ba.
func isMinor(word string) bool {
	switch word {
	case "and", "the", "for", "with", "from", "und", "der", "die", "das", "des", "les":
		return true
	}
	return len(word) <= maxMinorLength || (word[0] >= '0' && word[0] <= '9')
}
