package kb

import (
	"cmp"
	"slices"
	"strings"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/uql"
)

func hasWildcard(target string) bool { return strings.ContainsAny(target, "*?") }

// globMatches prefers the names that match in their own case. Only * and ? are
// special, since brackets are common in documents' names.
func globMatches(pattern string, entries []Entry, m matching) []Entry {
	ownCase := uql.Glob(composed(pattern))
	if found := keep(entries, func(e Entry) bool { return ownCase.Matches(composed(e.Name())) }); len(found) > 0 || m == exact {
		return found
	}
	loose := uql.Glob(fuzzy.FoldCase(pattern))
	return keep(entries, func(e Entry) bool { return loose.Matches(fuzzy.FoldCase(e.Name())) })
}

func (l *lookup) glob(from Folder, names []string, kind Kind, m matching) ([]Entry, error) {
	fixed := slices.IndexFunc(names, hasWildcard)
	if fixed < 0 {
		return nil, nil
	}
	start, err := l.folderAt(from, names[:fixed])
	if err != nil {
		return nil, err
	}
	matches := []Entry{{Folder: start}}
	for level := fixed; level < len(names); level++ {
		wanted := Folders
		if level == len(names)-1 {
			wanted = kind
		}
		found, errs := each(matches, func(parent Entry) ([]Entry, error) {
			folders, files, err := l.contents(parent.Folder, wanted)
			return globMatches(names[level], slices.Concat(folders.entries, files.entries), m), err
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		matches = slices.Concat(found...)
	}
	return matches, nil
}
