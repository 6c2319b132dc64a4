package kb

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

func hasWildcard(target string) bool { return strings.ContainsAny(target, "*?") }

// globMatches prefers the names that match in their own case. Only * and ? are
// special, since brackets are common in documents' names.
func globMatches(pattern string, entries []Entry, m matching) []Entry {
	ownCase := uql.Glob(words.Composed(pattern))
	if found := keep(entries, func(e Entry) bool { return ownCase.Matches(words.Composed(e.Name())) }); len(found) > 0 || m == exact {
		return found
	}
	loose := uql.Glob(words.FoldCase(pattern))
	return keep(entries, func(e Entry) bool { return loose.Matches(words.FoldCase(e.Name())) })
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
		found, errs := api.Each(matches, func(parent Entry) ([]Entry, error) {
			folders, files, err := l.contents(parent.Folder, wanted)
			return globMatches(names[level], slices.Concat(folders.Entries, files.Entries), m), err
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		matches = slices.Concat(found...)
	}
	return matches, nil
}

type namesKey struct{}

// WithNames marks, for one command, the targets that are names although they hold * or ?.
// It goes by the context, so that it holds for every argument and flag of every command.
func WithNames(ctx context.Context, names []string) context.Context {
	return context.WithValue(ctx, namesKey{}, names)
}

// IsPattern reports whether a typed target may be taken as a pattern.
func IsPattern(ctx context.Context, target string) bool {
	names, _ := ctx.Value(namesKey{}).([]string)
	// A word such as --folder=a\* ends in its target.
	marked := slices.ContainsFunc(names, func(name string) bool {
		return name == target || (strings.HasPrefix(name, "-") && strings.HasSuffix(name, target))
	})
	return hasWildcard(target) && !marked
}
