package resolve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/target"
)

// Targets gives each entry that the targets name, once. A target that fails does not stop the others.
func (r *Resolver) Targets(targets []target.Target, kind entry.Kind) (entries []entry.Entry, misses []entry.Miss) {
	singles, badRanges := r.place.Spread(targets...)
	r.learnFilesOf(singles)
	entries, misses = gather(singles, func(t target.Target) ([]entry.Entry, error) {
		if t.Origin != target.Piped {
			return r.expand(t, kind)
		}
		found, err := r.printed(t, kind)
		return []entry.Entry{found}, err
	})
	return entries, append(badRanges, misses...)
}

// learnFilesOf saves a request for each target, if many of them are ids or results.
func (r *Resolver) learnFilesOf(targets []target.Target) {
	const fewIDs = 8
	var ids []string
	for _, t := range targets {
		if t.FileID != "" {
			ids = append(ids, t.FileID)
		} else if t.Results != nil {
			if result, err := r.place.Results.At(t); err == nil {
				ids = append(ids, result.FileID)
			}
		}
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	if len(ids) > fewIDs {
		r.Lookup.LearnChains(r.Lookup.LearnFiles(ids))
	}
}

// FilesWithIDs finds each of these files once, with its folder.
func (r *Resolver) FilesWithIDs(ids []string) ([]entry.Entry, []entry.Miss) {
	return gather(target.ParseAll(ids, target.Piped), func(id target.Target) ([]entry.Entry, error) {
		file, err := r.Lookup.FileWithID(id.Text)
		return []entry.Entry{file}, err
	})
}

// printed resolves a path as find prints it. A title may hold slashes and dots,
// so the path must not be taken for that of another file.
func (r *Resolver) printed(t target.Target, kind entry.Kind) (entry.Entry, error) {
	path := t.Text
	if kind == entry.Folders || !t.IsAbsolute() || t.EndsInSlash() || len(path) > target.MaxLength {
		return r.Literal(t, kind)
	}
	names := strings.Split(path[1:], "/")
	var found []entry.Entry
	var miss error
	for level := range names {
		e, err := r.entryIn(entry.Folder{}, names[:level], strings.Join(names[level:], "/"), kind)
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
		return entry.Entry{}, cmp.Or(r.checkWithheld(entry.Folder{}, names), miss)
	case 1:
		return found[0], nil
	}
	return entry.Entry{}, &entry.AmbiguousError{Name: path, Matches: found}
}

// gather resolves each distinct target, and gives each entry once.
func gather(targets []target.Target, resolve func(target.Target) ([]entry.Entry, error)) (entries []entry.Entry, misses []entry.Miss) {
	var distinct []target.Target
	seenTexts := map[string]bool{}
	for _, t := range targets {
		if !seenTexts[t.Text] {
			seenTexts[t.Text] = true
			distinct = append(distinct, t)
		}
	}
	found, errs := api.Each(distinct, resolve)
	seenIDs := map[string]bool{}
	for i, t := range distinct {
		if errs[i] != nil {
			misses = append(misses, entry.Miss{Target: t.Text, Err: errs[i]})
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

func (r *Resolver) one(t target.Target, kind entry.Kind) (entry.Entry, error) {
	entries, err := r.expand(t, kind)
	if err != nil {
		return entry.Entry{}, err
	}
	if len(entries) == 0 {
		return entry.Entry{}, results.NoList(t.Text)
	}
	if len(entries) > 1 {
		return entry.Entry{}, &entry.AmbiguousError{Name: t.Text, Matches: entries}
	}
	return entries[0], nil
}

// expand takes a target as a pattern only if nothing has that very name.
func (r *Resolver) expand(t target.Target, kind entry.Kind) ([]entry.Entry, error) {
	if t.IsSeveralResults() {
		entries, misses := r.Targets([]target.Target{t}, kind)
		if len(misses) > 0 {
			return nil, misses[0].Err
		}
		return entries, nil
	}
	e, err := r.Literal(t, kind)
	if entry.IsNotFound(err) && t.Origin == target.Argument && target.LooksLikeResults(t.Text) && !t.IsPattern {
		return nil, results.NoList(t.Text)
	}
	if !entry.IsNotFound(err) || !t.IsPattern {
		return []entry.Entry{e}, err
	}
	from, names, err := r.absolute(t)
	if err != nil {
		return nil, err
	}
	if t.EndsInSlash() && kind == entry.Either {
		kind = entry.Folders
	}
	entries, err := r.glob(from, names, kind, r.matching())
	if err != nil || len(entries) > 0 {
		return entries, err
	}
	miss := &entry.NotFoundError{Kind: kind, Name: t.Text, Hint: "nothing matches the pattern"}
	if otherCase, _ := r.glob(from, names, kind, entry.Forgiving); len(otherCase) > 0 {
		miss.Hint += fmt.Sprintf("; did you mean %q? When deleting, a pattern keeps its case", otherCase[0].Name())
	}
	return nil, miss
}

// Literal resolves a target without regard to wildcards.
func (r *Resolver) Literal(t target.Target, kind entry.Kind) (entry.Entry, error) {
	if kind != entry.Folders {
		id, err := r.place.FileID(t)
		if err != nil {
			return entry.Entry{}, err
		}
		if id != "" {
			return r.Lookup.FileWithID(id)
		}
	}
	from, names, err := r.absolute(t)
	if err != nil {
		return entry.Entry{}, err
	}
	isFolder := len(names) == 0 || slices.Equal(names, from.Names) || t.EndsInSlash()
	switch {
	case kind == entry.Files && isFolder:
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: entry.Folder{Names: names}.Path(), Hint: "it is a folder"}
	case kind == entry.Folders || isFolder:
		folder, err := r.folderAt(from, names)
		if err == nil {
			err = r.matching().CheckFolder(names, folder)
		}
		return entry.Entry{Folder: folder}, err
	}
	// A title may hold slashes, so the name can start at any level.
	var firstMiss error
	for level := len(names) - 1; level >= 0; level-- {
		e, err := r.entryIn(from, names[:level], strings.Join(names[level:], "/"), kind)
		if !entry.IsNotFound(err) {
			return e, err
		}
		firstMiss = cmp.Or(firstMiss, err)
	}
	return r.lastResort(t, firstMiss, from, names, kind)
}

func (r *Resolver) entryIn(from entry.Folder, folderNames []string, name string, kind entry.Kind) (entry.Entry, error) {
	folder, err := r.folderAt(from, folderNames)
	if err != nil {
		return entry.Entry{}, err
	}
	folders, files, err := r.Lookup.Contents(folder, kind)
	alike := slices.Concat(folders.Like(name), files.Like(name))
	found := r.matching().Named(name, alike)
	// A busy folder may never be listed whole, but the very name is still good.
	if err != nil && (!api.Usable(err) || len(found) == 0 || found[0].Name() != name) {
		return entry.Entry{}, err
	}
	switch {
	case len(found) == 0 && len(alike) > 0:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: folder.Join(name), Hint: entry.NeedsExactName(entry.Forgiving.Named(name, alike)[0].Name())}
	case len(found) == 0:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: folder.Join(name), Typed: name, Nearby: []entry.Listing{folders, files}, Elsewhere: r.cachedFoldersNamed}
	case len(found) == 1:
		return found[0], nil
	default:
		return entry.Entry{}, &entry.AmbiguousError{Name: folder.Join(name), Matches: found}
	}
}
