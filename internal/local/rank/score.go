package rank

import (
	"iter"
	"math"
	"slices"

	"unique-cli/internal/local/postings"
)

// file is the scores of one file's passages.
type file struct {
	passages []passage
	// shared is added to each of them: what the name earns.
	shared float64
	// namedBy holds the terms that are in its name.
	namedBy []*term
	// counting is the term whose counts the passages hold just now.
	counting *term
}

type passage struct {
	own float32
	// held has a bit for each of the first terms that it holds as such.
	held uint32
	// These are the counts of one term, without and with its relatives.
	exact, all, length float32
}

func (s *search) file(number int64) *file {
	if s.files[number] == nil {
		s.files[number] = &file{}
	}
	return s.files[number]
}

func rarity(holding, all int) float64 {
	return math.Log(1 + (float64(max(all-holding, 0))+0.5)/(float64(holding)+0.5))
}

// scoreText adds one term's BM25 to every passage that holds it or a relative.
func (s *search) scoreText(t *term, bit uint32) {
	var touched []*file
	var withExact, withAny int
	for i, text := range slices.Concat(t.exact, t.relatives) {
		for inFile := range s.postingsByFile(text) {
			last := inFile[len(inFile)-1]
			f := s.file(last.File)
			if f.counting != t {
				f.counting = t
				touched = append(touched, f)
			}
			f.passages = append(f.passages, make([]passage, max(last.Order+1-len(f.passages), 0))...)
			for _, posting := range inFile {
				p := &f.passages[posting.Order]
				count := float32(posting.Count) + float32(leadingBonus)*float32(posting.Leading)
				if p.all == 0 {
					withAny++
				}
				p.all += count
				p.length = float32(posting.Length)
				if i < len(t.exact) {
					if p.exact == 0 {
						withExact++
					}
					p.exact += count
					p.held |= bit
				}
			}
		}
	}
	t.rarity = rarity(withExact, s.passageCount)
	forExact := t.weight * (1 - relativeShare) * t.rarity
	forAny := t.weight * relativeShare * rarity(withAny, s.passageCount)
	for _, f := range touched {
		s.addCounts(f, t, forExact, forAny)
	}
}

// postingsByFile yields a term's postings one file at a time, in the order of its passages. The slice is used again.
func (s *search) postingsByFile(term string) iter.Seq[[]postings.Posting] {
	return func(yield func([]postings.Posting) bool) {
		var inFile []postings.Posting
		for posting := range s.index.Postings(term) {
			if len(inFile) > 0 && inFile[0].File != posting.File {
				if !yield(inFile) {
					return
				}
				inFile = inFile[:0]
			}
			inFile = append(inFile, posting)
		}
		if len(inFile) > 0 {
			yield(inFile)
		}
	}
}

// addCounts turns the counts of a term into score. A term that is in the file's name says
// which file is meant, and not which page, so it counts once for the whole file.
func (s *search) addCounts(f *file, t *term, forExact, forAny float64) {
	isInName := slices.Contains(f.namedBy, t)
	best := 0.0
	for i := range f.passages {
		p := &f.passages[i]
		if p.all == 0 {
			continue
		}
		damping := saturation * (1 - lengthPenalty + lengthPenalty*float64(p.length)/s.meanLength)
		saturated := func(count float32) float64 { return float64(count) * (saturation + 1) / (float64(count) + damping) }
		score := forExact*saturated(p.exact) + forAny*saturated(p.all)
		if isInName {
			best = max(best, score)
			score *= tieBreak
		}
		p.own += float32(score)
		p.exact, p.all = 0, 0
	}
	f.shared += best
}

// nameMatch is what a query finds in a file's name, or in its description.
type nameMatch struct {
	rarity        float64
	words, length int
}

func (s *search) scoreNames(terms []*term) {
	nameCount, _ := s.index.Totals(postings.Name)
	matches := map[Place]nameMatch{}
	for _, t := range terms {
		shares := map[Place]float64{}
		for i, text := range slices.Concat(t.exact, t.relatives) {
			for posting := range s.index.Postings(nameMark + text) {
				place := Place{posting.File, posting.Order}
				match := matches[place]
				match.length = posting.Length
				matches[place] = match
				shares[place] = max(shares[place], relativeShare)
				if i < len(t.exact) {
					shares[place] = 1
				}
			}
		}
		for place, share := range shares {
			match := matches[place]
			match.rarity += share * t.weight * rarity(len(shares), nameCount)
			if share == 1 {
				match.words++
			}
			matches[place] = match
			if share == 1 && place.Order == 0 {
				f := s.file(place.File)
				f.namedBy = append(f.namedBy, t)
			}
		}
	}
	// A title often repeats the name, so the better of the two counts.
	for place, match := range matches {
		covered := min(float64(match.words)/float64(max(match.length, 1)), 1)
		f := s.file(place.File)
		f.shared = max(f.shared, match.rarity*(nameWeight+coveredNameWeight*covered))
	}
}
