package fuzzy

import (
	"math"
	"path"
	"strings"

	"unique-cli/internal/disk/packed"
)

const (
	// maxTerms lets a set of terms fit in a uint64.
	maxTerms = 64
	// folderWeight makes a word in the name count for more than one in a folder.
	folderWeight = 0.93
	// coverageShare is the part of the score that rewards a name with few other words.
	coverageShare = 0.11
	// partPenalty puts a part of a word, as Report in PDFReport, just below the word on its own.
	partPenalty = 3
	// bestInexactScore keeps a score of 1 for the very name that was typed, with or without its extension.
	bestInexactScore = 0.99
	// qualitySteps rounds a quality to hundredths, which gives a score four decimals.
	qualitySteps = 100
)

// scorer accepts a file only if every term matches a word of its name, or of a folder above it.
type scorer struct {
	corpus Corpus
	index  Index
	query  Query
	terms  int
	// allTerms has a bit for each term, and knownTerms for each that some word answers.
	allTerms, knownTerms uint64
	// For each word: a bit for each term that it answers, and how well.
	wordTerms   []uint64
	wordQuality []uint8
	// The same for each folder, counting those above it.
	folderTerms   []uint64
	folderQuality []uint8
	nameQuality   []uint8
}

func newScorer(c Corpus, index Index, terms []term, q Query) *scorer {
	words := index.Words.Len()
	folders := index.Folders.Len()
	n := len(terms)
	s := &scorer{
		corpus: c, index: index, query: q, terms: n, allTerms: uint64(math.MaxUint64) >> (maxTerms - n),
		wordTerms: make([]uint64, words), wordQuality: make([]uint8, words*n),
		folderTerms: make([]uint64, folders), folderQuality: make([]uint8, folders*n),
		nameQuality: make([]uint8, n),
	}
	for i := range terms {
		t := &terms[i]
		for w := range words {
			if !t.mayMatch(index.Letters.At(w)) {
				continue
			}
			if quality := t.quality(index.Words.At(w)); quality > 0 {
				s.knownTerms |= 1 << i
				s.wordTerms[w] |= 1 << i
				s.wordQuality[w*n+i] = quality
			}
		}
	}
	for folder := 0; folder < folders && q.MatchOn != OnKey && s.knownTerms != 0; folder++ {
		parent := int(c.Parents.At(folder))
		name := packed.Ints(index.Folders.At(folder))
		s.folderTerms[folder] = s.folderTerms[parent] | s.answered(name)
		if s.folderTerms[folder] != 0 {
			quality := s.folderQuality[folder*n : (folder+1)*n]
			copy(quality, s.folderQuality[parent*n:])
			s.raise(quality, name)
		}
	}
	return s
}

func (s *scorer) answered(name packed.Ints) (terms uint64) {
	for i := range name.Len() {
		terms |= s.wordTerms[name.At(i)&^partFlag]
	}
	return terms
}

// raise lifts each term's quality to the best in name. It returns the share of
// the name's words that answer a term.
func (s *scorer) raise(quality []uint8, name packed.Ints) (coverage float64) {
	var words, covered int
	counted := false // a word counts once, however many of its parts match
	for i := range name.Len() {
		word := name.At(i)
		var penalty uint8
		if word&partFlag == 0 {
			words++
			counted = false
		} else {
			word &^= partFlag
			penalty = partPenalty
		}
		if s.wordTerms[word] == 0 {
			continue
		}
		if !counted {
			covered++
			counted = true
		}
		for t, q := range s.wordQuality[int(word)*s.terms:][:s.terms] {
			if q > penalty {
				quality[t] = max(quality[t], q-penalty)
			}
		}
	}
	return float64(covered) / float64(max(words, 1))
}

// finalScore makes a score from 0 to 1 of the terms' mean quality.
func finalScore(meanQuality, coverage float64) float64 {
	quality := meanQuality * (bestInexactScore - coverageShare*(1-coverage))
	return math.Round(quality*qualitySteps) / (qualitySteps * exactQuality)
}

func (s *scorer) score(file int) (Match, bool) {
	name := packed.Ints(s.index.Files.At(file))
	folder := int(s.corpus.FileFolders.At(file))
	if s.answered(name)|s.folderTerms[folder] != s.allTerms {
		return Match{}, false
	}
	match := Match{File: file, MatchedOn: OnKey}
	weight := folderWeight
	if s.query.MatchOn == OnPath {
		match.MatchedOn = OnPath
		weight = 1
	}
	clear(s.nameQuality)
	coverage := s.raise(s.nameQuality, name)
	sum := 0.0
	for t, inName := range s.nameQuality {
		inFolder := weight * float64(s.folderQuality[folder*s.terms+t])
		if inFolder > float64(inName) {
			match.MatchedOn = OnPath
		}
		sum += max(inFolder, float64(inName))
		match.weak = match.weak || max(inName, s.folderQuality[folder*s.terms+t]) < prefixQuality-partPenalty
	}
	match.Score = finalScore(sum/float64(s.terms), coverage)
	if fileName := s.corpus.FileNames.At(file); strings.EqualFold(fileName, s.query.Text) ||
		strings.EqualFold(strings.TrimSuffix(fileName, path.Ext(fileName)), s.query.Text) {
		match.Score = 1
	}
	return match, true
}
