package entry

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/words"
)

// Kind is what a target may name.
type Kind string

// The kinds, as they read in a message.
const (
	Files   Kind = "file"
	Folders Kind = "folder"
	Either  Kind = "file or folder"
)

// Miss is a target that could not be resolved.
type Miss struct {
	Target string
	Err    error
}

// NotFoundError is a target that names nothing.
type NotFoundError struct {
	Kind       Kind
	Name, Hint string
	// Typed and Nearby give a hint if there is none, but only once the error is shown. Most misses
	// are steps of a look-up that goes on, and a suggestion reads a whole folder.
	Typed  string
	Nearby []Listing
	// Elsewhere gives the paths of the known folders that have a name. It may be nil.
	Elsewhere func(name string) []string
}

func (e *NotFoundError) Error() string {
	hint := cmp.Or(e.Hint, e.suggest())
	if hint == "" {
		return fmt.Sprintf("no such %s: %s", e.Kind, e.Name)
	}
	return fmt.Sprintf("no such %s: %s (%s)", e.Kind, e.Name, hint)
}

// IsNotFound reports a *NotFoundError.
func IsNotFound(err error) bool {
	_, ok := errors.AsType[*NotFoundError](err)
	return ok
}

// AmbiguousError is a target that names several things.
type AmbiguousError struct {
	Name    string
	Matches []Entry
}

func (e *AmbiguousError) Error() string {
	return fmt.Sprintf("%s is ambiguous: it matches %d entries; use an id", e.Name, len(e.Matches))
}

// Advice lists the ids.
func (e *AmbiguousError) Advice() []string {
	const most = 20
	var lines []string
	for _, match := range e.Matches[:min(len(e.Matches), most)] {
		lines = append(lines, "  "+match.ID()+"  "+match.Path())
	}
	if len(e.Matches) > most {
		lines = append(lines, fmt.Sprintf("  and %d more", len(e.Matches)-most))
	}
	return lines
}

func (e *NotFoundError) suggest() string {
	const most = 5
	var names, meant []string
	for _, l := range e.Nearby {
		for _, entry := range l.Entries {
			names = append(names, entry.Name())
		}
	}
	if nearest := fuzzy.Nearest(e.Typed, names); nearest != "" {
		meant = append(meant, strconv.Quote(nearest))
	}
	var paths []string
	if e.Elsewhere != nil && e.Kind != Files {
		paths = e.Elsewhere(e.Typed)
	}
	for _, path := range slices.Compact(slices.Sorted(slices.Values(paths))) {
		// The cache may still hold the very folder that is gone.
		if words.FoldCase(path) != words.FoldCase(e.Name) {
			meant = append(meant, strconv.Quote(path))
		}
	}
	if len(meant) > most {
		meant = append(meant[:most], fmt.Sprintf("%d more", len(meant)-most))
	}
	if len(meant) == 0 {
		return ""
	}
	return "did you mean " + strings.Join(meant, " or ") + "?"
}
