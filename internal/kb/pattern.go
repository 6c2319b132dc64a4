package kb

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

func hasWildcard(target string) bool { return strings.ContainsAny(target, "*?") }

func (l *lookup) glob(from entry.Folder, names []string, kind entry.Kind, m entry.Matching) ([]entry.Entry, error) {
	fixed := slices.IndexFunc(names, hasWildcard)
	if fixed < 0 {
		return nil, nil
	}
	start, err := l.folderAt(from, names[:fixed])
	if err != nil {
		return nil, err
	}
	matches := []entry.Entry{{Folder: start}}
	for level := fixed; level < len(names); level++ {
		wanted := entry.Folders
		if level == len(names)-1 {
			wanted = kind
		}
		found, errs := api.Each(matches, func(parent entry.Entry) ([]entry.Entry, error) {
			folders, files, err := l.contents(parent.Folder, wanted)
			return m.Glob(names[level], slices.Concat(folders.Entries, files.Entries)), err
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
