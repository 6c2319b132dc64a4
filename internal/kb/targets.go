package kb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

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

// Target is what a person or a program gave to name files or folders: a path, an id, a hit or a pattern.
type Target struct {
	Text string
	// Piped is set for a line that another program printed, which is never a pattern.
	Piped bool
}

// Targets gives each entry that the targets name, once. A target that fails does not stop the others.
func (k *KB) Targets(ctx context.Context, targets []Target, kind Kind) (entries []Entry, misses []Miss) {
	l, done := k.readingLookup(ctx)
	defer done()
	l.listParentsAhead(targets, kind)
	return l.targets(targets, kind)
}

func (l *lookup) targets(targets []Target, kind Kind) (entries []Entry, misses []Miss) {
	singles, badRanges := l.spreadAll(l.ctx, targets)
	l.learnTargets(singles)
	entries, misses = gather(singles, func(target Target) ([]Entry, error) {
		if !target.Piped {
			return l.expand(target.Text, kind)
		}
		entry, err := l.printed(target.Text, kind)
		return []Entry{entry}, err
	})
	return entries, append(badRanges, misses...)
}

// spreadAll puts single results in the place of each range.
func (k *KB) spreadAll(ctx context.Context, targets []Target) (singles []Target, misses []Miss) {
	for _, target := range targets {
		if target.Piped {
			singles = append(singles, target)
			continue
		}
		texts, err := k.spread(ctx, target.Text)
		if err != nil {
			misses = append(misses, Miss{Target: target.Text, Err: err})
		}
		for _, text := range texts {
			singles = append(singles, Target{Text: text})
		}
	}
	return singles, misses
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
		} else if !IsNotFound(err) {
			return Entry{}, err
		}
		if names[level] == "" || names[level] == "." || names[level] == ".." {
			break
		}
	}
	switch len(found) {
	case 0:
		return Entry{}, cmp.Or(l.checkWithheld(Folder{}, names), miss)
	case 1:
		return found[0], nil
	}
	return Entry{}, &AmbiguousError{Name: path, Matches: found}
}

// gather resolves each distinct target, and gives each entry once.
func gather(targets []Target, resolve func(Target) ([]Entry, error)) (entries []Entry, misses []Miss) {
	var distinct []Target
	seenTexts := map[string]bool{}
	for _, target := range targets {
		if !seenTexts[target.Text] {
			seenTexts[target.Text] = true
			distinct = append(distinct, target)
		}
	}
	found, errs := api.Each(distinct, resolve)
	seenIDs := map[string]bool{}
	for i, target := range distinct {
		if errs[i] != nil {
			misses = append(misses, Miss{Target: target.Text, Err: errs[i]})
			continue
		}
		for _, entry := range found[i] {
			if !seenIDs[entry.ID()] {
				seenIDs[entry.ID()] = true
				entries = append(entries, entry)
			}
		}
	}
	return entries, misses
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
	if len(entries) == 0 {
		return Entry{}, noHits(target)
	}
	if len(entries) > 1 {
		return Entry{}, &AmbiguousError{Name: target, Matches: entries}
	}
	return entries[0], nil
}

// expand takes a target as a pattern only if nothing has that very name.
func (l *lookup) expand(target string, kind Kind) ([]Entry, error) {
	if l.IsRange(l.ctx, target) {
		entries, misses := l.targets([]Target{{Text: target}}, kind)
		if len(misses) > 0 {
			return nil, misses[0].Err
		}
		return entries, nil
	}
	entry, err := l.literal(target, kind)
	if IsNotFound(err) && !l.options.InShell && LooksLikeHit(target) && target != allHits {
		return nil, noHits(target)
	}
	if !IsNotFound(err) || !IsPattern(l.ctx, target) {
		return []Entry{entry}, err
	}
	from, names, err := l.absolute(target)
	if err != nil {
		return nil, err
	}
	if strings.HasSuffix(target, "/") && kind == Either {
		kind = Folders
	}
	entries, err := l.glob(from, names, kind, l.matching)
	if err != nil || len(entries) > 0 {
		return entries, err
	}
	miss := &NotFoundError{Kind: string(kind), Name: target, Hint: "nothing matches the pattern"}
	if otherCase, _ := l.glob(from, names, kind, forgiving); len(otherCase) > 0 {
		miss.Hint += fmt.Sprintf("; did you mean %q? When deleting, a pattern keeps its case", otherCase[0].Name())
	}
	return nil, miss
}

// literal resolves a target without regard to wildcards.
func (l *lookup) literal(target string, kind Kind) (Entry, error) {
	if kind != Folders {
		id, err := l.fileID(target)
		if err != nil {
			return Entry{}, err
		}
		if id != "" {
			return l.fileWithID(id)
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
		if err == nil {
			err = l.matching.checkFolder(names, folder)
		}
		return Entry{Folder: folder}, err
	}
	// A title may hold slashes, so the name can start at any level.
	var firstMiss error
	for level := len(names) - 1; level >= 0; level-- {
		entry, err := l.entryIn(from, names[:level], strings.Join(names[level:], "/"), kind)
		if !IsNotFound(err) {
			return entry, err
		}
		firstMiss = cmp.Or(firstMiss, err)
	}
	return l.lastResort(target, firstMiss, from, names, kind)
}

func (l *lookup) entryIn(from Folder, folderNames []string, name string, kind Kind) (Entry, error) {
	folder, err := l.folderAt(from, folderNames)
	if err != nil {
		return Entry{}, err
	}
	folders, files, err := l.contents(folder, kind)
	alike := slices.Concat(folders.Like(name), files.Like(name))
	found := l.matching.named(name, alike)
	// A busy folder may never be listed whole, but the very name is still good.
	if err != nil && (!api.Usable(err) || len(found) == 0 || found[0].Name() != name) {
		return Entry{}, err
	}
	switch {
	case len(found) == 0 && len(alike) > 0:
		return Entry{}, &NotFoundError{Kind: string(kind), Name: folder.Join(name), Hint: needsExactName(closest(name, alike)[0].Name())}
	case len(found) == 0:
		return Entry{}, &NotFoundError{Kind: string(kind), Name: folder.Join(name), typed: name, nearby: []Listing{folders, files}, elsewhere: l.cachedFoldersNamed}
	case len(found) == 1:
		return found[0], nil
	default:
		return Entry{}, &AmbiguousError{Name: folder.Join(name), Matches: found}
	}
}
