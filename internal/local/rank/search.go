package rank

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"unique-cli/internal/local/postings"
	"unique-cli/internal/text/words"
)

// Hit is a passage with its score. The best hit of a search has 1.
type Hit struct {
	Place
	Score float64
}

// Result is the best hits, and what may have been meant by each word that is in no document.
type Result struct {
	Hits        []Hit
	Suggestions []Suggestion
}

type search struct {
	index    Index
	analyser *words.Analyser
	query    words.Query
	allowed  func(file int64) bool

	terms  []*term
	termOf map[string]*term
	files  map[int64]*file

	passageCount int
	meanLength   float64
}

// candidate is a passage on its way to being a hit.
type candidate struct {
	Place
	own, shared, score float64
	held               uint32
	// phrases counts the quoted phrases that it holds.
	phrases int
}

// Search gives up to limit hits in the allowed files. A higher limit only adds hits at the end.
func Search(index Index, text string, limit int, allowed func(file int64) bool) Result {
	s := &search{index: index, analyser: &words.Analyser{}, allowed: allowed, termOf: map[string]*term{}, files: map[int64]*file{}}
	s.query = s.analyser.ParseQuery(text)
	s.query.Keywords = s.query.Keywords[:min(len(s.query.Keywords), mostKeywords)]
	count, length := index.Totals(postings.Text)
	s.passageCount = count
	s.meanLength = max(float64(length)/float64(max(count, 1)), 1)

	unknown := s.findTerms()
	s.scoreNames(slices.Concat(s.terms, s.runTogether()))
	for i, t := range s.terms {
		s.scoreText(t, bitOf(i))
	}
	return Result{Hits: s.best(limit), Suggestions: s.suggest(unknown)}
}

// bitOf gives 0 for a term past the 32nd.
func bitOf(term int) uint32 { return 1 << term }

func (s *search) best(limit int) []Hit {
	wanted := max(limit, rescored)
	if len(s.query.Phrases) > 0 {
		wanted = s.passageCount
	}
	best := s.candidates(wanted)
	s.addPairs(best[:min(len(best), rescored)])
	slices.SortFunc(best, byFile)
	lowerRepeats(best)
	slices.SortFunc(best, byScore)
	s.findPhrases(best, limit)
	slices.SortStableFunc(best, func(a, b candidate) int { return cmp.Compare(b.phrases, a.phrases) })

	hits := make([]Hit, min(len(best), limit))
	top := 0.0
	for _, c := range best {
		top = max(top, c.score)
	}
	for i := range hits {
		hits[i] = Hit{best[i].Place, best[i].score + top*float64(best[i].phrases)}
	}
	for i := range slices.Backward(hits) {
		hits[i].Score /= hits[0].Score
	}
	return hits
}

// candidates gives the best so many passages, in order. A common word is in tens of thousands,
// so one that cannot beat the last of those kept is dropped before anything is sorted.
func (s *search) candidates(wanted int) (best []candidate) {
	last := candidate{score: -1}
	trim := func() {
		slices.SortFunc(best, byScore)
		if len(best) >= wanted && wanted > 0 {
			best = best[:wanted]
			last = best[wanted-1]
		}
	}
	var ofFile []candidate
	for number, f := range s.files {
		if !s.allowed(number) {
			continue
		}
		ofFile = f.appendCandidates(ofFile[:0], number, last.score)
		slices.SortFunc(ofFile, byFile)
		lowerRepeats(ofFile)
		for _, c := range ofFile {
			// A file whose name matches may have no text, and is then no hit.
			if byScore(c, last) < 0 && (c.own > 0 || s.index.Text(c.Place) != "") {
				best = append(best, c)
			}
		}
		if len(best) >= 2*wanted {
			trim()
		}
	}
	trim()
	return best
}

// appendCandidates adds the file's passages that could reach a score. If only its name matches, that is its first passage.
func (f *file) appendCandidates(all []candidate, number int64, reach float64) []candidate {
	if len(f.passages) == 0 {
		return append(all, candidate{Place: Place{File: number}, shared: f.shared})
	}
	for order, p := range f.passages {
		if p.own > 0 && f.shared+float64(p.own) >= reach {
			all = append(all, candidate{Place: Place{number, order}, own: float64(p.own), shared: f.shared, held: p.held})
		}
	}
	return all
}

func byFile(a, b candidate) int {
	if a.File != b.File {
		return cmp.Compare(a.File, b.File)
	}
	if a.own != b.own {
		return cmp.Compare(b.own, a.own)
	}
	return cmp.Compare(a.Order, b.Order)
}

func byScore(a, b candidate) int {
	if a.score != b.score {
		return cmp.Compare(b.score, a.score)
	}
	return byFile(a, b)
}

// lowerRepeats sets the scores. It needs each file's candidates side by side, the best first.
func lowerRepeats(all []candidate) {
	place := 0
	factor := 1.0
	for i := range all {
		if i > 0 && all[i].File != all[i-1].File {
			place = 0
		}
		if place&(place-1) == 0 { // it changes only at a power of two
			factor = math.Pow(repeatFactor, float64(bits.Len(uint(place))))
		}
		all[i].score = all[i].shared + all[i].own*factor
		place++
	}
}
