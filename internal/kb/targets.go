package kb

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/api"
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

// Targets resolves paths, ids, hits and patterns, and gives each entry once. A
// target that fails does not stop the others.
// The piped ones came from another program, and are never patterns.
func (k *KB) Targets(ctx context.Context, targets []string, piped map[string]bool, kind Kind) (entries []Entry, misses []Miss) {
	l := k.lookup(ctx)
	return gather(targets, func(target string) ([]Entry, error) {
		if !piped[target] {
			return l.expand(target, kind)
		}
		entry, err := l.printed(target, kind)
		return []Entry{entry}, err
	})
}

// printed resolves a path as find prints it. A title may hold slashes and dots,
// so the path must not be taken for that of another file.
func (l *lookup) printed(path string, kind Kind) (Entry, error) {
	if kind == Folders || !strings.HasPrefix(path, "/") || strings.HasSuffix(path, "/") || len(path) > maxTargetLength {
		return l.literal(path, kind)
	}
	names := strings.Split(path[1:], "/")
	var found []Entry
	var miss error
	for level := range names {
		entry, err := l.entryIn(Folder{}, names[:level], strings.Join(names[level:], "/"), kind)
		miss = err
		if err == nil {
			found = append(found, entry)
		} else if !isNotFound(err) {
			return Entry{}, err
		}
		if names[level] == "" || names[level] == "." || names[level] == ".." {
			break
		}
	}
	switch len(found) {
	case 0:
		return Entry{}, miss
	case 1:
		return found[0], nil
	}
	return Entry{}, &AmbiguousError{Name: path, Matches: found}
}

// FilesByID is Targets for ids that came from the server.
func (k *KB) FilesByID(ctx context.Context, ids []string) (files []Entry, misses []Miss) {
	l := k.lookup(ctx)
	return gather(ids, func(id string) ([]Entry, error) {
		file, err := l.fileWithID(id)
		return []Entry{file}, err
	})
}

func gather(targets []string, resolve func(string) ([]Entry, error)) (entries []Entry, misses []Miss) {
	targets, seen := slices.Clone(targets), map[string]bool{}
	targets = slices.DeleteFunc(targets, func(target string) bool {
		repeated := seen[target]
		seen[target] = true
		return repeated
	})
	clear(seen)
	found, errs := each(targets, resolve)
	for i, target := range targets {
		if errs[i] != nil {
			misses = append(misses, Miss{Target: target, Err: errs[i]})
			continue
		}
		for _, entry := range found[i] {
			if !seen[entry.ID()] {
				seen[entry.ID()], entries = true, append(entries, entry)
			}
		}
	}
	return entries, misses
}

// each runs a look-up for every input, many at a time.
func each[In, Out any](inputs []In, ask func(In) (Out, error)) ([]Out, []error) {
	results, errs := make([]Out, len(inputs)), make([]error, len(inputs))
	var group errgroup.Group
	group.SetLimit(api.MaxInFlight)
	for i, input := range inputs {
		group.Go(func() error {
			results[i], errs[i] = ask(input)
			return nil
		})
	}
	_ = group.Wait()
	return results, errs
}

// Entry resolves a target that must name exactly one thing.
func (k *KB) Entry(ctx context.Context, target string, kind Kind) (Entry, error) {
	return k.lookup(ctx).one(target, kind)
}

func (l *lookup) one(target string, kind Kind) (Entry, error) {
	entries, err := l.expand(target, kind)
	if err != nil {
		return Entry{}, err
	}
	if len(entries) > 1 {
		return Entry{}, &AmbiguousError{Name: target, Matches: entries}
	}
	return entries[0], nil
}

// expand takes a target as a pattern only if nothing has that very name.
func (l *lookup) expand(target string, kind Kind) ([]Entry, error) {
	entry, err := l.literal(target, kind)
	if !isNotFound(err) || !hasWildcard(target) {
		return []Entry{entry}, err
	}
	from, names, err := l.absolute(target)
	if err != nil {
		return nil, err
	}
	if strings.HasSuffix(target, "/") && kind == Either {
		kind = Folders
	}
	entries, err := l.glob(from, names, kind)
	if err == nil && len(entries) == 0 {
		err = &NotFoundError{Kind: string(kind), Name: target, Hint: "nothing matches the pattern"}
	}
	return entries, err
}

// literal resolves a target without regard to wildcards.
func (l *lookup) literal(target string, kind Kind) (Entry, error) {
	if kind != Folders {
		id, err := l.hit(target)
		if err != nil {
			return Entry{}, err
		}
		// A name such as cont_list.pdf is no id.
		if word := strings.TrimSpace(target); id != "" || (strings.HasPrefix(word, api.FilePrefix) && !strings.ContainsAny(word, "./*? ")) {
			return l.fileWithID(cmp.Or(id, word))
		}
	}
	from, names, err := l.absolute(target)
	if err != nil {
		return Entry{}, err
	}
	isFolder := len(names) == 0 || slices.Equal(names, from.Names) || strings.HasSuffix(target, "/")
	switch {
	case kind == Files && isFolder:
		return Entry{}, &NotFoundError{Kind: "file", Name: Folder{Names: names}.Path(), Hint: "it is a folder"}
	case kind == Folders || isFolder:
		folder, err := l.folderAt(from, names)
		return Entry{Folder: folder}, err
	}
	// A title may hold slashes, so the name can start at any level.
	var firstMiss error
	for level := len(names) - 1; level >= 0; level-- {
		entry, err := l.entryIn(from, names[:level], strings.Join(names[level:], "/"), kind)
		if !isNotFound(err) {
			return entry, err
		}
		firstMiss = cmp.Or(firstMiss, err)
	}
	return Entry{}, l.explain(firstMiss, from, names, kind)
}

// explain gives a better reason for a miss where the path is a folder's.
func (l *lookup) explain(miss error, from Folder, names []string, kind Kind) error {
	if folder, err := l.folderAt(from, names); err == nil && kind == Files {
		return &NotFoundError{Kind: "file", Name: folder.Path(), Hint: "it is a folder"}
	}
	return miss
}

func (l *lookup) entryIn(from Folder, folderNames []string, name string, kind Kind) (Entry, error) {
	folder, err := l.folderAt(from, folderNames)
	if err != nil {
		return Entry{}, err
	}
	folders, files, err := l.contents(folder, kind)
	found := closest(name, slices.Concat(folders.like(name), files.like(name)))
	// A busy folder may never be listed whole, but the very name is still good.
	if err != nil && (!api.Usable(err) || len(found) == 0 || found[0].Name() != name) {
		return Entry{}, err
	}
	switch len(found) {
	case 0:
		return Entry{}, &NotFoundError{Kind: string(kind), Name: folder.join(name), typed: name, nearby: []listing{folders, files}}
	case 1:
		return found[0], nil
	default:
		return Entry{}, &AmbiguousError{Name: folder.join(name), Matches: found}
	}
}

func (l *lookup) glob(from Folder, names []string, kind Kind) ([]Entry, error) {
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
			return globMatches(names[level], slices.Concat(folders.entries, files.entries)), err
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		matches = slices.Concat(found...)
	}
	return matches, nil
}

func (k *KB) isHit(target string) bool {
	id, _ := k.hit(target)
	return id != ""
}
