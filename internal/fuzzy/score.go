package fuzzy

import (
	"math"
	"path"
	"strings"

	"unique-cli/internal/packed"
)

const (
	maxTerms = 64 // one bit each
	// folderWeight makes a word in the name count for more than one in a folder.
	folderWeight = 0.93
	// coverageShare is the part of the score that rewards a name with few other words.
	coverageShare = 0.11
)

// scorer needs every term to answer a word of the name or of a folder above it.
type scorer struct {
	corpus Corpus
	index  Index
	query  Query
	terms  int
	// For each word: a bit for each term that it answers, and how well.
	wordTerms   []uint64
	wordQuality []uint8
	// The same for each folder, counting those above it.
	folderTerms   []uint64
	folderQuality []uint8
	nameQuality   []uint8
}

func newScorer(c Corpus, index Index, terms []term, q Query) *scorer {
	words, folders, n := index.Words.Len(), index.Folders.Len(), len(terms)
	s := &scorer{
		corpus: c, index: index, query: q, terms: n,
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
				s.wordTerms[w] |= 1 << i
				s.wordQuality[w*n+i] = quality
			}
		}
	}
	for folder := 0; folder < folders && q.MatchOn != OnKey; folder++ {
		parent, name := int(c.Parents.At(folder)), packed.Ints(index.Folders.At(folder))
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
	words, covered, counted := 0, 0, false
	for i := range name.Len() {
		word := name.At(i)
		var penalty uint8
		if word&partFlag == 0 {
			words, counted = words+1, false
		} else {
			word, penalty = word&^partFlag, 3
		}
		if s.wordTerms[word] == 0 {
			continue
		}
		if !counted {
			covered, counted = covered+1, true
		}
		for t, q := range s.wordQuality[int(word)*s.terms:][:s.terms] {
			quality[t] = max(quality[t], max(q, penalty)-penalty)
		}
	}
	return float64(covered) / float64(max(words, 1))
}

func (s *scorer) score(file int) (Match, bool) {
	name, folder := packed.Ints(s.index.Files.At(file)), int(s.corpus.FileFolders.At(file))
	if s.answered(name)|s.folderTerms[folder] != math.MaxUint64>>(maxTerms-s.terms) {
		return Match{}, false
	}
	match, weight := Match{File: file, MatchedOn: OnKey}, folderWeight
	if s.query.MatchOn == OnPath {
		match.MatchedOn, weight = OnPath, 1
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
	}
	// Only the very name, with or without its extension, gets the last hundredth.
	match.Score = math.Round(sum/float64(s.terms)*(0.99-coverageShare*(1-coverage))*100) / 10000
	if fileName := s.corpus.FileNames.At(file); strings.EqualFold(fileName, s.query.Text) ||
		strings.EqualFold(strings.TrimSuffix(fileName, path.Ext(fileName)), s.query.Text) {
		match.Score = 1
	}
	return match, true
}
