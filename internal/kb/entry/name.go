package entry

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// likeness is the same for names that look the same in a list.
func likeness(name string) string { return strings.TrimSpace(words.FoldCase(name)) }

// LooksLike reports names that differ only in case, Unicode form or the spaces at their ends.
func LooksLike(a, b string) bool { return a == b || likeness(a) == likeness(b) }

// Closest is the rule for which of some candidates a typed name stands for: those with that very name,
// or else all whose names look like it. A candidate may have several names, of which the first counts most.
func Closest[T any](typed string, candidates []T, names ...func(T) string) (found []T) {
	for _, nameOf := range names {
		for _, candidate := range candidates {
			if nameOf(candidate) == typed {
				found = append(found, candidate)
			}
		}
		if len(found) > 0 {
			return found
		}
	}
	for _, candidate := range candidates {
		if slices.ContainsFunc(names, func(nameOf func(T) string) bool {
			return nameOf(candidate) != "" && LooksLike(nameOf(candidate), typed)
		}) {
			found = append(found, candidate)
		}
	}
	return found
}

// Matching says how closely a target must spell what it names.
type Matching int

const (
	// Forgiving accepts another case, surrounding spaces, and a file's name at upload.
	Forgiving Matching = iota
	// Exact needs the last part of a target to be the shown name, Unicode form
	// aside, and a pattern to match in its own case. Every deletion resolves so.
	Exact
)

// Named picks the entries that a name stands for.
func (m Matching) Named(name string, entries []Entry) []Entry {
	if m == Forgiving {
		return Closest(name, entries, Entry.Name, nameAtUpload)
	}
	if same := Keep(entries, func(e Entry) bool { return e.Name() == name }); len(same) > 0 {
		return same
	}
	return Keep(entries, func(e Entry) bool { return words.Composed(e.Name()) == words.Composed(name) })
}

func nameAtUpload(e Entry) string {
	if e.File == nil {
		return ""
	}
	return e.File.Key
}

// Glob prefers the names that match a pattern in their own case. Only * and ? are
// special, since brackets are common in documents' names.
func (m Matching) Glob(pattern string, entries []Entry) []Entry {
	ownCase := uql.Glob(words.Composed(pattern))
	if found := Keep(entries, func(e Entry) bool { return ownCase.Matches(words.Composed(e.Name())) }); len(found) > 0 || m == Exact {
		return found
	}
	loose := uql.Glob(words.FoldCase(pattern))
	return Keep(entries, func(e Entry) bool { return loose.Matches(words.FoldCase(e.Name())) })
}

// CheckFolder fails if the typed path must end in the folder's own name, and does not.
func (m Matching) CheckFolder(typed []string, found Folder) error {
	if m == Forgiving || found.IsRoot() {
		return nil
	}
	path := Folder{Names: typed}.Path()
	// The name may hold slashes, so it is compared with the end of the whole path.
	name := found.Names[len(found.Names)-1]
	if strings.HasSuffix(words.Composed(path), "/"+words.Composed(name)) {
		return nil
	}
	return &NotFoundError{Kind: Folders, Name: path, Hint: NeedsExactName(name)}
}

// NeedsExactName is the hint for a name that only Forgiving would have accepted.
func NeedsExactName(name string) string {
	return fmt.Sprintf("did you mean %q? Deleting needs the name exactly as it is shown", name)
}
