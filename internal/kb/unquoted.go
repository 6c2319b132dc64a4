package kb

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
func checkQuotes(targets []Target, misses []entry.Miss, exists func(name string) bool) error {
	for _, miss := range misses[:min(len(misses), mostMissesChecked)] {
		at := slices.IndexFunc(targets, func(t Target) bool { return t.Text == miss.Target })
		for first := max(at-mostWordsInName+1, 0); first <= at; first++ {
			name := targets[first].Text
			for last := first + 1; last < min(first+mostWordsInName, len(targets)); last++ {
				if targets[first].Piped || !mayContinueName(targets[last]) {
					break
				}
				name += " " + targets[last].Text
				if last >= at && exists(name) {
					return &UnquotedError{Name: name}
				}
			}
		}
	}
	return nil
}

func mayContinueName(word Target) bool {
	return !word.Piped && !strings.HasPrefix(word.Text, "/") && !strings.HasPrefix(word.Text, api.FilePrefix)
}

// TargetsToChange is Targets for a command that changes them. It fails if quotes were forgotten.
func (k *KB) TargetsToChange(ctx context.Context, targets []Target, kind entry.Kind) ([]entry.Entry, []entry.Miss, error) {
	found, misses, err := k.lookup(ctx).targetsToChange(targets, kind)
	var entries []entry.Entry
	for _, e := range found {
		if e.File != nil {
			if denial := k.options.Guard.MayChangeFile(ctx, e.ID()); denial != nil {
				misses = append(misses, entry.Miss{Target: e.Path(), Err: denial})
				continue
			}
		}
		entries = append(entries, e)
	}
	return entries, misses, err
}

func (l *lookup) targetsToChange(targets []Target, kind entry.Kind) ([]entry.Entry, []entry.Miss, error) {
	entries, misses := l.targets(targets, kind)
	guessing := l.lookup(l.ctx)
	guessing.readsOnly = true
	notFound := slices.DeleteFunc(slices.Clone(misses), func(miss entry.Miss) bool { return !entry.IsNotFound(miss.Err) && !scope.IsDenied(miss.Err) })
	err := checkQuotes(targets, notFound, func(name string) bool {
		_, err := guessing.expand(name, entry.Either)
		_, ambiguous := errors.AsType[*entry.AmbiguousError](err)
		return err == nil || ambiguous
	})
	return entries, misses, cmp.Or(err, l.ctx.Err())
}

// CheckLocalQuotes does the same check for the sources of an upload.
func CheckLocalQuotes(sources []Target) error {
	exists := func(path string) bool {
		_, err := os.Lstat(localfiles.Expand(path)[0])
		return err == nil
	}
	var misses []entry.Miss
	for _, source := range sources {
		if !exists(source.Text) {
			misses = append(misses, entry.Miss{Target: source.Text})
		}
	}
	return checkQuotes(sources, misses, exists)
}
