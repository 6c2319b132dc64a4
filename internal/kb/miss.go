package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// lastResort is for a path that names nothing. It may be a bare name; if not, this finds the best reason.
func (l *lookup) lastResort(target string, miss error, from entry.Folder, names []string, kind entry.Kind) (entry.Entry, error) {
	if folder, err := l.folderAt(from, names); err == nil && kind == entry.Files {
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: folder.Path(), Hint: "it is a folder"}
	}
	if hasWildcard(target) {
		return entry.Entry{}, miss
	}
	if l.cwd.IsRoot() && !strings.Contains(target, "/") && l.options.Guard == nil {
		if e, err := l.bareName(target, kind); !errors.Is(err, errNoSuchName) {
			return e, err
		}
	}
	return entry.Entry{}, cmp.Or(l.checkWithheld(from, names), miss)
}

// checkWithheld gives a denial if the scope may be why a path was not found.
func (l *lookup) checkWithheld(from entry.Folder, names []string) error {
	if l.options.Guard == nil {
		return nil
	}
	last := len(names) - 1
	if folder, err := l.folderAt(from, names[:last]); err == nil {
		return l.options.Guard.CheckMissing(l.ctx, folder.ID, names[last])
	}
	return nil
}

var errNoSuchName = errors.New("no file has this name")

// bareName looks for a file in the whole knowledge base, as the official CLI does at the
// root, except under a scope. That is a guess, so a command that changes the file only gets its path suggested.
func (l *lookup) bareName(name string, kind entry.Kind) (entry.Entry, error) {
	query := api.FileQuery{Filter: uql.Any(uql.Test("key", uql.Contains, name), uql.Test("title", uql.Contains, name))}
	// A word that many names hold is hardly one file's name, and not worth listing them all.
	const mostCandidates = 1000
	files, total, err := l.client.SomeFiles(l.ctx, query)
	if err == nil && total > mostCandidates {
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: "/" + name, Hint: "too many names are like it: give the file's path"}
	}
	if err == nil && total > len(files) {
		files, err = l.client.Files(l.ctx, query)
	}
	if err != nil {
		return entry.Entry{}, err
	}
	candidates := make([]entry.Entry, len(files))
	for i, file := range files {
		candidates[i].File = file
	}
	found := entry.Forgiving.Named(name, entry.NewListing(candidates).Like(name))
	for i, e := range found {
		if found[i].Folder, err = l.folderOf(e.File); err != nil {
			return entry.Entry{}, err
		}
	}
	switch {
	case len(found) == 0:
		return entry.Entry{}, errNoSuchName
	case len(found) > 1:
		return entry.Entry{}, &entry.AmbiguousError{Name: name, Matches: found}
	case !l.readsOnly:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: "/" + name, Hint: fmt.Sprintf("did you mean %q? A change needs the path", found[0].Path())}
	}
	return found[0], nil
}

// cachedFoldersNamed makes no request, so a slip costs no crawl.
func (l *lookup) cachedFoldersNamed(name string) []string {
	byName, _ := l.cachedFolders.get("", func() (folderPaths, error) {
		byName := folderPaths{}
		for _, stored := range l.options.Cache.List() {
			if snap, err := stored.Open(snapshot.Names); err == nil {
				byName.add(snap, 0)
			}
		}
		return byName, nil
	})
	return byName.named(name)
}

// SuggestByCrawl lets a missing folder's error name others of that name. It is for an
// embedded knowledge base, which has no cache and is quick to crawl.
func (k *KB) SuggestByCrawl(ctx context.Context, err error) {
	miss, found := errors.AsType[*entry.NotFoundError](err)
	if !found || miss.Elsewhere == nil {
		return
	}
	if view, _ := k.View(ctx, Selection{Folders: []string{"/"}}, Freshness{AllFolders: true}); view != nil {
		byName := folderPaths{}
		byName.add(view.snap, 0)
		miss.Elsewhere = byName.named
	}
}

// folderPaths holds paths by the folded name of their last folder.
type folderPaths map[string][]string

func (p folderPaths) named(name string) []string { return p[words.Fold(name)] }

func (p folderPaths) add(snap *snapshot.Snapshot, top int) {
	name := words.Fold(snap.Folder(top).Name)
	p[name] = append(p[name], entry.Folder{Names: snap.Path(top)}.Path())
	for child := range snap.Subfolders(top) {
		if snap.Folder(child).Name != "" {
			p.add(snap, child)
		}
	}
}
