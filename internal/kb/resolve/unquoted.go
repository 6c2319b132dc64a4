package resolve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/target"
)

// These limits keep a long list of missing targets from costing many requests.
const (
	mostWordsInName   = 12
	mostMissesChecked = 10
)

// UnquotedError is a name with spaces that arrived as several targets.
type UnquotedError struct{ Name string }

func (e *UnquotedError) Error() string {
	return fmt.Sprintf(`nothing was changed: this looks like one name with spaces, so put it in quotes: "%s"`, e.Name)
}

// checkQuotes stops a change if a target that names nothing is part of a name with spaces.
// In "rm old annual.pdf", the second word may well be another file's whole name.
func checkQuotes(targets []target.Target, misses []entry.Miss, exists func(target.Target) bool) error {
	for _, miss := range misses[:min(len(misses), mostMissesChecked)] {
		at := slices.IndexFunc(targets, func(t target.Target) bool { return t.Text == miss.Target })
		for first := max(at-mostWordsInName+1, 0); first <= at; first++ {
			name := targets[first]
			for last := first + 1; last < min(first+mostWordsInName, len(targets)); last++ {
				if targets[first].Origin == target.Piped || !mayContinueName(targets[last]) {
					break
				}
				name = name.JoinedWith(targets[last])
				if last >= at && exists(name) {
					return &UnquotedError{Name: name.Text}
				}
			}
		}
	}
	return nil
}

func mayContinueName(word target.Target) bool {
	return word.Origin != target.Piped && !word.IsAbsolute() && !strings.HasPrefix(word.Text, api.FilePrefix)
}

// TargetsToChange is Targets for a command that changes them. It fails if quotes were forgotten.
func (p *Place) TargetsToChange(ctx context.Context, targets []target.Target, kind entry.Kind) ([]entry.Entry, []entry.Miss, error) {
	found, misses, err := p.Resolver(ctx, ToChange).QuotedTargets(targets, kind)
	var entries []entry.Entry
	for _, e := range found {
		if e.File != nil {
			if denial := p.Guard.MayChangeFile(ctx, e.ID()); denial != nil {
				misses = append(misses, entry.Miss{Target: e.Path(), Err: denial})
				continue
			}
		}
		entries = append(entries, e)
	}
	return entries, misses, err
}

// QuotedTargets is Targets, but it fails if they look like one name whose quotes were forgotten.
func (r *Resolver) QuotedTargets(targets []target.Target, kind entry.Kind) ([]entry.Entry, []entry.Miss, error) {
	entries, misses := r.Targets(targets, kind)
	guessing := r.place.Resolver(r.ctx, ToRead)
	notFound := slices.DeleteFunc(slices.Clone(misses), func(miss entry.Miss) bool { return !entry.IsNotFound(miss.Err) && !scope.IsDenied(miss.Err) })
	err := checkQuotes(targets, notFound, func(name target.Target) bool {
		_, err := guessing.expand(name, entry.Either)
		_, ambiguous := errors.AsType[*entry.AmbiguousError](err)
		return err == nil || ambiguous
	})
	return entries, misses, cmp.Or(err, r.ctx.Err())
}

// CheckLocalQuotes does the same check for the sources of an upload.
func CheckLocalQuotes(sources []target.Target) error {
	exists := func(path target.Target) bool {
		_, err := os.Lstat(localfiles.Expand(path.Text)[0])
		return err == nil
	}
	var misses []entry.Miss
	for _, source := range sources {
		if !exists(source) {
			misses = append(misses, entry.Miss{Target: source.Text})
		}
	}
	return checkQuotes(sources, misses, exists)
}
