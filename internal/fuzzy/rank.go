// Package fuzzy ranks file names against what a person remembers of them.
package fuzzy

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"unique-cli/internal/text/words"
)

const (
	// MaxQueryLength is far above any name, and bounds the work of comparing.
	MaxQueryLength = 1000
	// minBatch is the fewest matches worth sorting, so that a small limit does not sort at every match.
	minBatch = 128
	// minCompoundPart is in bytes. A shorter piece of a compound would be a known word by chance.
	minCompoundPart = 3
)

// DefaultMinScore lets a typo through, and keeps chance likenesses out.
const DefaultMinScore = 0.6

// What a query is compared with.
const (
	OnKey  = "key"
	OnPath = "path"
	OnBoth = "both"
)

// Query is a search for names.
type Query struct {
	Text          string
	MatchOn       string
	CaseSensitive bool
	// Ratio chooses difflib's score instead of ours.
	Ratio    bool
	MinScore float64
	Limit    int
	// Guess asks for guesses in place of matches, and After holds the matches that they will follow. Guesses sets both.
	Guess bool
	After []Match
}

// Guesses gives the query for the guesses that may follow q's matches. There are none if the matches fill
// the limit, or if the best has every word or its start. A typo or the inside of a word may be chance:
// "streamline" must not hide "anti-money-laundering" from aml.
func (q Query) Guesses(matches []Match) (guesses Query, worthwhile bool) {
	q.Guess = true
	q.After = matches
	q.Limit -= len(matches)
	return q, !q.Ratio && q.Limit > 0 && (len(matches) == 0 || matches[0].weak)
}

// Check refuses a query past the limits.
func (q Query) Check() error {
	if len(q.Text) > MaxQueryLength || len(splitQuery(q.Text, folding(q.CaseSensitive))) > maxTerms {
		return fmt.Errorf("the query is longer than the limit of %d bytes or %d words", MaxQueryLength, maxTerms)
	}
	return nil
}

// Match is a file's number and its score from 0 to 1.
type Match struct {
	File      int
	Score     float64
	MatchedOn string
	// Guess is set if a word was read as an abbreviation, or left out. LeftOut is that word, as typed.
	Guess   bool
	LeftOut string
	// weak is set if some word is only there with a typo, or inside another.
	weak bool
}

// Rank gives the best matches among the candidates, and how many reached MinScore.
func Rank(c Corpus, index Index, candidates iter.Seq[int], q Query) (best []Match, total int, err error) {
	if err := q.Check(); err != nil {
		return nil, 0, err
	}
	if q.Ratio {
		best, total = top(c, candidates, q, newRatioScorer(c, q))
		return best, total, nil
	}
	if q.CaseSensitive {
		if index, err = newIndex(c, true); err != nil {
			return nil, 0, err
		}
	}
	terms := splitQuery(q.Text, folding(q.CaseSensitive))
	if len(terms) == 0 {
		return nil, 0, nil
	}
	if q.Guess {
		best, total = guess(c, index, candidates, terms, q)
		return best, total, nil
	}
	best, total = newScorer(c, index, terms, q).rank(candidates)
	if total > 0 {
		return best, total, nil
	}
	if apart := splitCompounds(q, index); len(apart) > len(terms) && len(apart) <= maxTerms {
		best, total = newScorer(c, index, apart, q).rank(candidates)
	}
	return best, total, nil
}

// rank looks at no file if some term is in no name at all, as is usual before a guess.
func (s *scorer) rank(candidates iter.Seq[int]) (best []Match, total int) {
	if s.knownTerms != s.allTerms {
		return nil, 0
	}
	return top(s.corpus, candidates, s.query, s.score)
}

// top keeps only the best matches as it goes, so its memory does not grow with the corpus.
func top(c Corpus, candidates iter.Seq[int], q Query, score func(file int) (Match, bool)) (best []Match, total int) {
	better := func(a, b Match) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return cmp.Or(cmp.Compare(len(c.FileNames.At(a.File)), len(c.FileNames.At(b.File))), cmp.Compare(a.File, b.File))
	}
	floor := q.MinScore
	trim := func() {
		slices.SortFunc(best, better)
		if len(best) > q.Limit {
			best = best[:q.Limit]
			floor = best[q.Limit-1].Score
		}
	}
	for file := range candidates {
		match, ok := score(file)
		if !ok || match.Score < q.MinScore {
			continue
		}
		total++
		if match.Score >= floor {
			best = append(best, match)
			if len(best)/2 > max(q.Limit, minBatch) {
				trim()
			}
		}
	}
	trim()
	return best, total
}

func splitQuery(text string, fold func(string) string) []term {
	var terms []term
	for _, word := range words.Split(text) {
		if t := newTerm(fold(word)); t.text != "" && !slices.Contains(terms, t) {
			terms = append(terms, t)
		}
	}
	return terms
}

// splitCompounds lets "annualReport" and "annualreport" find "annual_report".
func splitCompounds(q Query, index Index) []term {
	fold := folding(q.CaseSensitive)
	var pieces []string
	for _, word := range words.Split(q.Text) {
		for _, part := range Parts(word) {
			pieces = append(pieces, asKnownWords(fold(part), index)...)
		}
	}
	return splitQuery(strings.Join(pieces, " "), fold)
}

// asKnownWords cuts text in two if both halves are words of the index, and the whole is not.
func asKnownWords(text string, index Index) []string {
	// starts[i] says that text[:i] is a known word, and ends[i] the same of text[i:].
	starts := make([]bool, len(text)+1)
	ends := make([]bool, len(text)+1)
	letters := letterSet(text)
	for i := range index.Words.Len() {
		if index.Letters.At(i)&^letters != 0 {
			continue
		}
		if word := index.Words.At(i); len(word) <= len(text) {
			starts[len(word)] = starts[len(word)] || strings.HasPrefix(text, word)
			ends[len(text)-len(word)] = ends[len(text)-len(word)] || strings.HasSuffix(text, word)
		}
	}
	for cut := len(text) - minCompoundPart; cut >= minCompoundPart && !starts[len(text)]; cut-- {
		if starts[cut] && ends[cut] {
			return []string{text[:cut], text[cut:]}
		}
	}
	return []string{text}
}

// Scorers names the ways to score a name: ours, and the one that Query.Ratio chooses.
func Scorers() []string { return []string{"words", "ratio"} }
