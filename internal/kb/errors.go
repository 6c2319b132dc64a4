package kb

import (
	"cmp"
	"errors"
	"fmt"

	"unique-cli/internal/fuzzy"
)

// NotFoundError is a target that names nothing.
type NotFoundError struct {
	Kind, Name, Hint string
	// typed and nearby give the hint only if the error is shown. Most misses are
	// steps of a look-up that goes on, and a suggestion reads a whole folder.
	typed  string
	nearby []Listing
}

func (e *NotFoundError) Error() string {
	hint := cmp.Or(e.Hint, suggest(e.typed, e.nearby))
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

func suggest(name string, nearby []Listing) string {
	var names []string
	for _, l := range nearby {
		for _, e := range l.Entries {
			names = append(names, e.Name())
		}
	}
	if nearest := fuzzy.Nearest(name, names); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return ""
}
