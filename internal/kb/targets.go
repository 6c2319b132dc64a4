package kb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// Target is what a person or a program gave to name files or folders: a path, an id, a hit or a pattern.
type Target struct {
	Text string
	// Piped is set for a line that another program printed, which is never a pattern.
	Piped bool
}

// Targets gives each entry that the targets name, once. A target that fails does not stop the others.
func (k *KB) Targets(ctx context.Context, targets []Target, kind entry.Kind) (entries []entry.Entry, misses []entry.Miss) {
	l, done := k.readingLookup(ctx)
	defer done()
	l.listParentsAhead(targets, kind)
	return l.targets(targets, kind)
}

func (l *lookup) targets(targets []Target, kind entry.Kind) (entries []entry.Entry, misses []entry.Miss) {
	singles, badRanges := l.spreadAll(l.ctx, targets)
	l.learnTargets(singles)
	entries, misses = gather(singles, func(target Target) ([]entry.Entry, error) {
		if !target.Piped {
			return l.expand(target.Text, kind)
		}
		e, err := l.printed(target.Text, kind)
		return []entry.Entry{e}, err
	})
	return entries, append(badRanges, misses...)
}

// spreadAll puts single results in the place of each range.
func (k *KB) spreadAll(ctx context.Context, targets []Target) (singles []Target, misses []entry.Miss) {
	for _, target := range targets {
		if target.Piped {
			singles = append(singles, target)
			continue
		}
		texts, err := k.spread(ctx, target.Text)
		if err != nil {
			misses = append(misses, entry.Miss{Target: target.Text, Err: err})
		}
		for _, text := range texts {
			singles = append(singles, Target{Text: text})
		}
	}
	return singles, misses
}

// printed resolves a path as find prints it. A title may hold slashes and dots,
// so the path must not be taken for that of another file.
func (l *lookup) printed(path string, kind entry.Kind) (entry.Entry, error) {
	if kind == entry.Folders || !strings.HasPrefix(path, "/") || strings.HasSuffix(path, "/") || len(path) > maxTargetLength {
		return l.literal(path, kind)
	}
	names := strings.Split(path[1:], "/")
	var found []entry.Entry
	var miss error
	for level := range names {
		e, err := l.entryIn(entry.Folder{}, names[:level], strings.Join(names[level:], "/"), kind)
		miss = err
		if err == nil {
			found = append(found, e)
		} else if !entry.IsNotFound(err) {
			return entry.Entry{}, err
		}
		if names[level] == "" || names[level] == "." || names[level] == ".." {
			break
		}
	}
	switch len(found) {
	case 0:
		return entry.Entry{}, cmp.Or(l.checkWithheld(entry.Folder{}, names), miss)
	case 1:
		return found[0], nil
	}
	return entry.Entry{}, &entry.AmbiguousError{Name: path, Matches: found}
}

// gather resolves each distinct target, and gives each entry once.
func gather(targets []Target, resolve func(Target) ([]entry.Entry, error)) (entries []entry.Entry, misses []entry.Miss) {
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
			misses = append(misses, entry.Miss{Target: target.Text, Err: errs[i]})
			continue
		}
		for _, e := range found[i] {
			if !seenIDs[e.ID()] {
				seenIDs[e.ID()] = true
				entries = append(entries, e)
			}
		}
	}
	return entries, misses
}

// Entry resolves a target that must name exactly one thing.
func (k *KB) Entry(ctx context.Context, target string, kind entry.Kind) (entry.Entry, error) {
	return k.lookup(ctx).one(target, kind)
}

func (l *lookup) one(target string, kind entry.Kind) (entry.Entry, error) {
	entries, err := l.expand(target, kind)
	if err != nil {
		return entry.Entry{}, err
	}
	if len(entries) == 0 {
		return entry.Entry{}, noHits(target)
	}
	if len(entries) > 1 {
		return entry.Entry{}, &entry.AmbiguousError{Name: target, Matches: entries}
	}
	return entries[0], nil
}

// expand takes a target as a pattern only if nothing has that very name.
func (l *lookup) expand(target string, kind entry.Kind) ([]entry.Entry, error) {
	if l.IsRange(l.ctx, target) {
		entries, misses := l.targets([]Target{{Text: target}}, kind)
		if len(misses) > 0 {
			return nil, misses[0].Err
		}
		return entries, nil
	}
	e, err := l.literal(target, kind)
	if entry.IsNotFound(err) && !l.options.InShell && LooksLikeHit(target) && target != allHits {
		return nil, noHits(target)
	}
	if !entry.IsNotFound(err) || !IsPattern(l.ctx, target) {
		return []entry.Entry{e}, err
	}
	from, names, err := l.absolute(target)
	if err != nil {
		return nil, err
	}
	if strings.HasSuffix(target, "/") && kind == entry.Either {
		kind = entry.Folders
	}
	entries, err := l.glob(from, names, kind, l.matching)
	if err != nil || len(entries) > 0 {
		return entries, err
	}
	miss := &entry.NotFoundError{Kind: kind, Name: target, Hint: "nothing matches the pattern"}
	if otherCase, _ := l.glob(from, names, kind, entry.Forgiving); len(otherCase) > 0 {
		miss.Hint += fmt.Sprintf("; did you mean %q? When deleting, a pattern keeps its case", otherCase[0].Name())
	}
	return nil, miss
}

// literal resolves a target without regard to wildcards.
func (l *lookup) literal(target string, kind entry.Kind) (entry.Entry, error) {
	if kind != entry.Folders {
		id, err := l.fileID(target)
		if err != nil {
			return entry.Entry{}, err
		}
		if id != "" {
			return l.fileWithID(id)
		}
	}
	from, names, err := l.absolute(target)
	if err != nil {
		return entry.Entry{}, err
	}
	isFolder := len(names) == 0 || slices.Equal(names, from.Names) || strings.HasSuffix(target, "/")
	switch {
	case kind == entry.Files && isFolder:
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: entry.Folder{Names: names}.Path(), Hint: "it is a folder"}
	case kind == entry.Folders || isFolder:
		folder, err := l.folderAt(from, names)
		if err == nil {
			err = l.matching.CheckFolder(names, folder)
		}
		return entry.Entry{Folder: folder}, err
	}
	// A title may hold slashes, so the name can start at any level.
	var firstMiss error
	for level := len(names) - 1; level >= 0; level-- {
		e, err := l.entryIn(from, names[:level], strings.Join(names[level:], "/"), kind)
		if !entry.IsNotFound(err) {
			return e, err
		}
		firstMiss = cmp.Or(firstMiss, err)
	}
	return l.lastResort(target, firstMiss, from, names, kind)
}

func (l *lookup) entryIn(from entry.Folder, folderNames []string, name string, kind entry.Kind) (entry.Entry, error) {
	folder, err := l.folderAt(from, folderNames)
	if err != nil {
		return entry.Entry{}, err
	}
	folders, files, err := l.contents(folder, kind)
	alike := slices.Concat(folders.Like(name), files.Like(name))
	found := l.matching.Named(name, alike)
	// A busy folder may never be listed whole, but the very name is still good.
	if err != nil && (!api.Usable(err) || len(found) == 0 || found[0].Name() != name) {
		return entry.Entry{}, err
	}
	switch {
	case len(found) == 0 && len(alike) > 0:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: folder.Join(name), Hint: entry.NeedsExactName(entry.Forgiving.Named(name, alike)[0].Name())}
	case len(found) == 0:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: folder.Join(name), Typed: name, Nearby: []entry.Listing{folders, files}, Elsewhere: l.cachedFoldersNamed}
	case len(found) == 1:
		return found[0], nil
	default:
		return entry.Entry{}, &entry.AmbiguousError{Name: folder.Join(name), Matches: found}
	}
}
