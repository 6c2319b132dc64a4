package kb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/uql"
)

// NotFoundError is a target that names nothing.
type NotFoundError struct {
	Kind, Name, Hint string
	// typed and nearby give the hint only if the error is shown. Most misses are
	// steps of a look-up that goes on, and a suggestion reads a whole folder.
	typed  string
	nearby []listing
}

func (e *NotFoundError) Error() string {
	hint := cmp.Or(e.Hint, suggest(e.typed, e.nearby))
	if hint == "" {
		return fmt.Sprintf("no such %s: %s", e.Kind, e.Name)
	}
	return fmt.Sprintf("no such %s: %s (%s)", e.Kind, e.Name, hint)
}

func isNotFound(err error) bool {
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

func composed(name string) string { return norm.NFC.String(name) }

// likeness is the same for names that look the same in a list.
func likeness(name string) string { return strings.TrimSpace(fuzzy.FoldCase(name)) }

// listing is the entries of a folder, with an index by name.
type listing struct {
	entries []Entry
	byName  map[string][]Entry
}

func newListing(entries []Entry) listing {
	l := listing{entries: entries, byName: make(map[string][]Entry, len(entries))}
	for _, e := range entries {
		name := likeness(e.Name())
		l.byName[name] = append(l.byName[name], e)
		if e.File != nil && e.File.Key != "" && likeness(e.File.Key) != name {
			l.byName[likeness(e.File.Key)] = append(l.byName[likeness(e.File.Key)], e)
		}
	}
	return l
}

func (l listing) like(name string) []Entry { return l.byName[likeness(name)] }

// closest narrows entries with a like name to those shown under this very name,
// else to those uploaded under it.
func closest(name string, alike []Entry) []Entry {
	for _, exact := range []func(Entry) bool{
		func(e Entry) bool { return e.Name() == name },
		func(e Entry) bool { return e.File != nil && e.File.Key == name },
	} {
		if found := keep(alike, exact); len(found) > 0 {
			return found
		}
	}
	return alike
}

func keep(entries []Entry, wanted func(Entry) bool) []Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !wanted(e) })
}

func suggest(name string, nearby []listing) string {
	var names []string
	for _, l := range nearby {
		for _, e := range l.entries {
			names = append(names, e.Name())
		}
	}
	if nearest := fuzzy.Nearest(name, names); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return ""
}

func hasWildcard(target string) bool { return strings.ContainsAny(target, "*?") }

// globMatches prefers the names that match in their own case. Only * and ? are
// special, since brackets are common in documents' names.
func globMatches(pattern string, entries []Entry) []Entry {
	exact := uql.Glob(composed(pattern))
	if found := keep(entries, func(e Entry) bool { return exact.Matches(composed(e.Name())) }); len(found) > 0 {
		return found
	}
	loose := uql.Glob(fuzzy.FoldCase(pattern))
	return keep(entries, func(e Entry) bool { return loose.Matches(fuzzy.FoldCase(e.Name())) })
}
