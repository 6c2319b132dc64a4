package rank

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/text/words"
)

// term is a word of the query, with the terms of the index that answer it.
type term struct {
	// exact holds its own term, or all of them for a word*. relatives earn only relativeShare.
	exact, relatives []string
	weight           float64
	// rarity is its inverse document frequency, once the passages have been scored.
	rarity float64
}

func weightOf(k words.Keyword, q words.Query) float64 {
	const longQuery = 6 // in keywords, which is four characters and their pairs
	first, _ := utf8.DecodeRuneInString(k.Typed)
	switch {
	case words.IsCJK(first) && k.Kind != words.Piece:
		return 1
	case words.IsCJK(first) && len(q.Keywords) > longQuery:
		return characterWeight
	case k.IsSlight():
		return 0
	case k.Kind == words.Part:
		return partWeight
	case k.Kind == words.Piece:
		return pieceWeight
	case k.Kind == words.Joined:
		return joinedWeight
	}
	return 1
}

// findTerms looks up what answers each keyword. It also gives the words that nothing does.
func (s *search) findTerms() (unknown []words.Keyword) {
	for _, k := range s.query.Keywords {
		weight := weightOf(k, s.query)
		if weight == 0 {
			continue
		}
		if repeated := s.termOf[k.Term]; repeated != nil && !k.IsPrefix {
			repeated.weight = max(repeated.weight, weight)
			continue
		}
		t := &term{exact: []string{k.Term}, weight: weight}
		s.terms = append(s.terms, t)
		s.termOf[k.Term] = t
		if k.IsPrefix {
			t.exact = s.completions(k)
			continue
		}
		isKnown := s.isKnown(k.Term)
		t.relatives = s.relatives(k, isKnown)
		if !isKnown && k.Kind == words.Word && k.Spelling != "" && !slices.ContainsFunc(t.relatives, s.isKnown) {
			unknown = append(unknown, k)
		}
	}
	for _, k := range s.query.Keywords {
		if k.Kind == words.Word && !k.IsPrefix {
			s.addSplit(k)
		}
	}
	return unknown
}

func (s *search) isKnown(term string) bool {
	for _, marked := range []string{term, nameMark + term} {
		for range s.index.Postings(marked) {
			return true
		}
	}
	return false
}

// completions gives the terms of every word that a word* stands for.
func (s *search) completions(k words.Keyword) []string {
	if k.Spelling == "" {
		return append(s.index.Terms(k.Prefix()), k.Term)
	}
	return stemsOf(append(spellingsFrom(s.index, k.Prefix()), k.Spelling))
}

// relatives counts a word's family only if the word itself is known. Otherwise
// liabiltiy would find liability, and the typing error would pass in silence.
func (s *search) relatives(k words.Keyword, isKnown bool) []string {
	r := k.Relations
	if r.Start == "" {
		return nil
	}
	start := r.Start
	if isKnown && r.Family != "" && len(r.Family) < len(start) {
		start = r.Family
	}
	spellings := spellingsFrom(s.index, start)
	for _, end := range r.Ends {
		spellings = append(spellings, spellingsEnding(s.index, end)...)
	}
	spellings = slices.DeleteFunc(spellings, func(spelling string) bool {
		plain := words.Plain(spelling)
		return !r.IsCompound(plain) && (!isKnown || !r.IsFamily(plain))
	})
	slices.SortStableFunc(spellings, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	return slices.DeleteFunc(stemsOf(spellings[:min(len(spellings), mostRelatives)]), func(stem string) bool { return stem == k.Term })
}

func stemsOf(spellings []string) []string {
	stems := make([]string, len(spellings))
	for i, spelling := range spellings {
		stems[i] = words.Stem(spelling)
	}
	slices.Sort(stems)
	return slices.Compact(stems)
}

// addSplit lets a compound find the texts that have its two parts as words.
func (s *search) addSplit(k words.Keyword) {
	for _, parts := range words.Splits(k.Spelling) {
		if !s.isKnown(parts[1]) || !s.isKnown(parts[0]) {
			continue
		}
		for _, part := range parts {
			if s.termOf[part] == nil {
				s.termOf[part] = &term{exact: []string{part}, weight: splitWeight}
				s.terms = append(s.terms, s.termOf[part])
			}
		}
		return
	}
}

// runTogether gives neighbouring words of the query as one, as file names often have them.
func (s *search) runTogether() (terms []*term) {
	const mostWords = 3
	var spellings []string
	for _, k := range s.query.Keywords {
		if k.InSequence() {
			spellings = append(spellings, k.Spelling)
		}
	}
	for first := range spellings {
		for end := first + 2; end <= min(first+mostWords, len(spellings)) && !slices.Contains(spellings[first:end], ""); end++ {
			if stem := words.Stem(strings.Join(spellings[first:end], "")); s.termOf[stem] == nil {
				terms = append(terms, &term{exact: []string{stem}, weight: 1})
			}
		}
	}
	return terms
}
