package fuzzy

import (
	"iter"
	"math/bits"
	"path"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/disk/packed"
	"unique-cli/internal/text/words"
)

const (
	// leftOutWeight is the share of its score that a file keeps when it lacks a word. The file then still reaches
	// the default --min-score if the other words match whole or at their start, but not if they are all typos.
	leftOutWeight = 0.82
	// minTellingLength is in bytes. A shorter word is in too many names to carry a guess.
	minTellingLength = 3
)

// guess ranks the files that match every term when terms may be abbreviations.
// If there are none, it ranks the files that match all terms but one.
func guess(c Corpus, index Index, candidates iter.Seq[int], terms []term, q Query) (best []Match, total int) {
	g := newGuesser(c, index, terms, q)
	var lackingOne []int
	best, total = top(c, candidates, q, func(file int) (Match, bool) {
		answered, possible := g.survey(file)
		if answered != 0 && bits.OnesCount64(g.allTerms&^possible) <= 1 {
			lackingOne = append(lackingOne, file)
		}
		if possible != g.allTerms {
			return Match{}, false
		}
		return g.guess(file, 0)
	})
	if len(q.After) > 0 {
		for i := range best {
			best[i].Score = min(best[i].Score, q.After[len(q.After)-1].Score) // scores never rise down a list
		}
		return best, total
	}
	if total > 0 || len(terms) == 1 {
		return best, total
	}
	return top(c, slices.Values(lackingOne), q, func(file int) (Match, bool) { return g.guess(file, 1) })
}

// guesser scores files as scorer does, and also reads terms as abbreviations.
type guesser struct {
	*scorer
	guessed []guessedTerm
	// Each letter of each abbreviation has one bit. wordLetters has the letters that a word could supply, and
	// folderLetters those that a folder's whole path could. They rule out most files before the slow spelling.
	wordLetters, folderLetters []uint64
	listed                     map[int]bool
}

type guessedTerm struct {
	term
	// speller is nil if the term is no abbreviation.
	speller    *speller
	letterBits uint64
	// Files come folder by folder. These fields keep how far the last folder's path spelled the term, for its next file.
	folder        int
	afterFolder   progress
	folderQuality uint8
}

func newGuesser(c Corpus, index Index, terms []term, q Query) *guesser {
	g := &guesser{
		scorer:      newScorer(c, index, terms, q),
		wordLetters: make([]uint64, index.Words.Len()), folderLetters: make([]uint64, index.Folders.Len()), listed: map[int]bool{},
	}
	for _, match := range q.After {
		g.listed[match.File] = true
	}
	firstBit := 0
	for _, t := range terms {
		guessed := guessedTerm{term: t, folder: -1}
		if t.canBeSpelled() && firstBit+t.length <= maxSpelledLetters {
			guessed.speller = newSpeller(t, index)
			guessed.afterFolder = guessed.speller.newProgress()
			guessed.letterBits = (1<<t.length - 1) << firstBit
			g.noteLetters(guessed.speller, firstBit)
			firstBit += t.length
		}
		g.guessed = append(g.guessed, guessed)
	}
	for folder := 0; folder < len(g.folderLetters) && q.MatchOn != OnKey; folder++ {
		letters := g.supplied(packed.Ints(index.Folders.At(folder)))
		g.folderLetters[folder] = g.folderLetters[c.Parents.At(folder)] | letters
	}
	return g
}

func (g *guesser) noteLetters(s *speller, firstBit int) {
	for word, list := range s.listOf {
		for _, p := range s.pieceLists[list] {
			if p.cost <= max(s.allowance, oneLetterCost) {
				g.wordLetters[word] |= (1<<p.to - 1<<p.from) << firstBit
			}
		}
	}
}

func (g *guesser) supplied(name packed.Ints) (letters uint64) {
	for i := range name.Len() {
		letters |= g.wordLetters[name.At(i)&^partFlag]
	}
	return letters
}

// survey gives two sets of terms, with a bit for each: answered has those that the file's words match as typed.
// possible adds those whose letters the words could supply as an abbreviation. For "budget fy" and the file
// "Budget Fiscal Year.pdf", answered has "budget" and possible has both.
func (g *guesser) survey(file int) (answered, possible uint64) {
	folder := g.corpus.FileFolders.At(file)
	name := packed.Ints(g.index.Files.At(file))
	if g.knownTerms != 0 {
		answered = g.answered(name) | g.folderTerms[folder]
	}
	letters := g.supplied(name) | g.folderLetters[folder]
	possible = answered
	for i := range g.guessed {
		if wanted := g.guessed[i].letterBits; wanted != 0 && letters&wanted == wanted {
			possible |= 1 << i
		}
	}
	return answered, possible
}

// guess scores a file if exactly lacking terms have no match in it. lacking is 0 or 1.
func (g *guesser) guess(file, lacking int) (Match, bool) {
	name := packed.Ints(g.index.Files.At(file))
	folder := int(g.corpus.FileFolders.At(file))
	match := Match{File: file, MatchedOn: OnKey, Guess: true}
	weight := folderWeight
	if g.query.MatchOn == OnPath {
		match.MatchedOn = OnPath
		weight = 1
	}
	clear(g.nameQuality)
	g.raise(g.nameQuality, name)
	nameLetters := g.supplied(name)
	kept := g.terms - lacking
	anchored := lacking == 0
	var sum float64
	var spelledFrom uint64
	for i := range g.guessed {
		t := &g.guessed[i]
		inName := g.nameQuality[i]
		inFolder := g.folderQuality[folder*g.terms+i]
		anchored = anchored || t.anchors(max(inName, inFolder), kept, g.corpus.FileNames.At(file))
		if t.speller != nil && inName < bestSpelledQuality && nameLetters&t.letterBits == t.letterBits {
			if found, quality := t.speller.spell(name); quality > inName {
				inName = quality
				spelledFrom |= found.entries
			}
		}
		if t.speller != nil && inName == 0 && inFolder < bestSpelledQuality && g.folderLetters[folder]&t.letterBits != 0 &&
			(nameLetters|g.folderLetters[folder])&t.letterBits == t.letterBits {
			inFolder = max(inFolder, g.spellInPath(t, folder, name))
		}
		if inName == 0 && inFolder == 0 {
			if lacking == 0 {
				return Match{}, false
			}
			lacking--
			match.LeftOut = t.typed(g.query)
		}
		if weight*float64(inFolder) > float64(inName) {
			match.MatchedOn = OnPath
		}
		sum += max(weight*float64(inFolder), float64(inName))
	}
	if match.LeftOut != "" {
		sum *= leftOutWeight
	}
	match.Score = finalScore(sum/float64(kept), g.coverage(name, spelledFrom))
	return match, lacking == 0 && anchored && g.isNews(match)
}

// isNews is false for a file that matches without guessing, and for a guess that is no better than such a file.
func (g *guesser) isNews(match Match) bool {
	if plain, ok := g.score(match.File); (ok && plain.Score >= g.query.MinScore) || g.listed[match.File] {
		return false
	}
	return len(g.query.After) == 0 || match.Score > g.query.After[0].Score
}

// spellInPath gives the quality of a spelling that begins in a folder's name.
func (g *guesser) spellInPath(t *guessedTerm, folder int, name packed.Ints) uint8 {
	s := t.speller
	if t.folder != folder {
		t.folder = folder
		t.folderQuality = 0
		t.afterFolder.restart()
		g.readFolders(t, folder)
	}
	if t.afterFolder.reached == 1 { // no letter so far
		return t.folderQuality
	}
	s.now.set(&t.afterFolder)
	s.read(name, asPieces)
	if _, quality := s.result(); quality >= minQualityAcrossNames {
		return max(quality, t.folderQuality)
	}
	return t.folderQuality
}

// readFolders reads a path from the top. Pieces may run on from one name to the next, and initials may not.
func (g *guesser) readFolders(t *guessedTerm, folder int) {
	if g.folderLetters[folder]&t.letterBits == 0 {
		return
	}
	if folder > 0 {
		g.readFolders(t, int(g.corpus.Parents.At(folder)))
	}
	s := t.speller
	name := packed.Ints(g.index.Folders.At(folder))
	if g.supplied(name)&t.letterBits == t.letterBits {
		_, quality := s.spell(name)
		t.folderQuality = max(t.folderQuality, quality)
	}
	s.now.set(&t.afterFolder)
	s.read(name, asPieces)
	t.afterFolder.set(&s.now)
}

// coverage is the share of a name's words that answer a term or supply a piece.
func (g *guesser) coverage(name packed.Ints, spelledFrom uint64) float64 {
	var words, covered int
	counted := false
	for i := range name.Len() {
		word := name.At(i)
		if word&partFlag == 0 {
			words++
			counted = false
		}
		if !counted && (g.wordTerms[word&^partFlag] != 0 || spelledFrom&(1<<i) != 0) {
			covered++
			counted = true
		}
	}
	return float64(covered) / float64(max(words, 1))
}

// anchors reports whether a term is reason enough to offer a file that lacks another.
// Without that, nonsense beside "the", "2024" or "pdf" would find something.
func (t term) anchors(quality uint8, termsKept int, fileName string) bool {
	needed := uint8(prefixQuality)
	if termsKept == 1 {
		needed = exactQuality - partPenalty
	}
	if t.cjk {
		needed = prefixQuality // words are not set apart, so none is known to be whole
	}
	return quality >= needed && len(t.text) >= minTellingLength && strings.ContainsFunc(t.text, unicode.IsLetter) &&
		!strings.EqualFold(strings.TrimPrefix(path.Ext(fileName), "."), t.text) && !isStopWord(t.text)
}

// typed gives the term as it stands in the query.
func (t term) typed(q Query) string {
	fold := folding(q.CaseSensitive)
	for _, word := range words.Split(q.Text) {
		if fold(word) == t.text {
			return word
		}
	}
	return t.text
}
