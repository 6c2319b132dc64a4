// Package results is the last numbered list, whose rows the next command can name as %1, %2 and so on.
package results

import (
	"fmt"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/target"
)

// Result is a file, or a passage or a match in one. At most one of Passage and Match is set.
type Result struct {
	FileID  string
	Passage *Passage
	Match   *Match
}

// Passage is what a search for Words has found.
type Passage struct {
	api.Hit
	Words string
}

// Match is what grep has found, first on Page. That is 0 if it is not known.
type Match struct {
	Pattern *grep.Pattern
	Page    int
}

// OfFiles makes results of whole files.
func OfFiles(ids []string) []Result {
	all := make([]Result, len(ids))
	for i, id := range ids {
		all[i].FileID = id
	}
	return all
}

// OfHits makes results of the hits of a search.
func OfHits(hits []api.Hit, words string) []Result {
	all := make([]Result, len(hits))
	for i, hit := range hits {
		all[i] = Result{FileID: hit.ID, Passage: &Passage{Hit: hit, Words: words}}
	}
	return all
}

// List is the last list. The zero List stands for none at all, which differs from an empty one.
type List struct {
	results []Result
	exists  bool
	// cut is set if the command stopped before it had found all.
	cut bool
}

// Set replaces the list.
func (l *List) Set(results []Result) { *l = List{results: results, exists: true} }

// MarkCut says that the list lacks its end. Its rows keep their numbers, but %* is refused.
func (l *List) MarkCut() { l.cut = true }

// kind names a result in messages.
const kind entry.Kind = "hit"

// NoList is the error for a result that is named where there is no list.
func NoList(name string) error {
	return &entry.NotFoundError{Kind: kind, Name: name, Hint: "there is no list of results at the same prompt, or in the same script"}
}

func (l *List) check(numbers *target.Numbers, r target.Range) error {
	switch {
	case len(l.results) == 0:
		return NoList(numbers.Text)
	case min(r.From, r.To) < 1 || max(r.From, r.To) > len(l.results):
		return &entry.NotFoundError{Kind: kind, Name: numbers.Text, Hint: fmt.Sprintf("the last list of results had %d", len(l.results))}
	case r.To < r.From:
		return &entry.NotFoundError{Kind: kind, Name: numbers.Text, Hint: "the lower number comes first"}
	}
	return nil
}

// Spread turns %1-3 into %1, %2 and %3. Any other target comes back alone. After an empty list, %* gives none.
func (l *List) Spread(t target.Target) (singles []target.Target, err error) {
	switch {
	case !t.IsSeveralResults():
		return []target.Target{t}, nil
	case !l.exists:
		return nil, NoList(t.Results.Text)
	case t.Results.All && l.cut:
		return nil, fmt.Errorf("%s: the last list of results was cut after %d, because its command stopped early; run that again to its end, without a pipe such as | head", t.Results.Text, len(l.results))
	}
	ranges := t.Results.Ranges
	if t.Results.All && len(l.results) > 0 {
		ranges = []target.Range{{From: 1, To: len(l.results)}}
	}
	for _, r := range ranges {
		if err := l.check(t.Results, r); err != nil {
			return nil, err
		}
		for number := r.From; number <= r.To; number++ {
			singles = append(singles, t.WithResult(number))
		}
	}
	return singles, nil
}

// At gives the result that a target starts with. It must be a single one.
func (l *List) At(t target.Target) (Result, error) {
	r := t.Results.Ranges[0]
	if err := l.check(t.Results, r); err != nil {
		return Result{}, err
	}
	return l.results[r.From-1], nil
}

// FirstIn gives the first result in a file among those that the targets name, or else the file as a whole.
func (l *List) FirstIn(fileID string, targets []target.Target) Result {
	for _, t := range targets {
		singles, _ := l.Spread(t) // a bad range names no result
		for _, single := range singles {
			if !single.IsOneResult() {
				continue
			}
			if result, _ := l.At(single); result.FileID == fileID {
				return result
			}
		}
	}
	return Result{FileID: fileID}
}
