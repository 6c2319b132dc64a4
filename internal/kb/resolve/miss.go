package resolve

import (
	"cmp"
	"errors"
	"fmt"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// lastResort is for a path that names nothing. It may be a bare name; if not, this finds the best reason.
func (r *Resolver) lastResort(t target.Target, miss error, from entry.Folder, names []string, kind entry.Kind) (entry.Entry, error) {
	if folder, err := r.folderAt(from, names); err == nil && kind == entry.Files {
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: folder.Path(), Hint: "it is a folder"}
	}
	if target.HasWildcard(t.Text) {
		return entry.Entry{}, miss
	}
	if r.place.Cwd.IsRoot() && t.IsBareName() && r.place.Guard == nil {
		if e, err := r.bareName(t.Text, kind); !errors.Is(err, errNoSuchName) {
			return e, err
		}
	}
	return entry.Entry{}, cmp.Or(r.checkWithheld(from, names), miss)
}

// checkWithheld gives a denial if the scope may be why a path was not found.
func (r *Resolver) checkWithheld(from entry.Folder, names []string) error {
	if r.place.Guard == nil {
		return nil
	}
	last := len(names) - 1
	if folder, err := r.folderAt(from, names[:last]); err == nil {
		return r.place.Guard.CheckMissing(r.ctx, folder.ID, names[last])
	}
	return nil
}

var errNoSuchName = errors.New("no file has this name")

// bareName looks for a file in the whole knowledge base, as the official CLI does at the
// root, except under a scope. That is a guess, so a command that changes the file only gets its path suggested.
func (r *Resolver) bareName(name string, kind entry.Kind) (entry.Entry, error) {
	query := api.FileQuery{Filter: uql.Any(uql.Test("key", uql.Contains, name), uql.Test("title", uql.Contains, name))}
	// A word that many names hold is hardly one file's name, and not worth listing them all.
	const mostCandidates = 1000
	files, total, err := r.place.Client.SomeFiles(r.ctx, query)
	if err == nil && total > mostCandidates {
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: "/" + name, Hint: "too many names are like it: give the file's path"}
	}
	if err == nil && total > len(files) {
		files, err = r.place.Client.Files(r.ctx, query)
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
		if found[i].Folder, err = r.Lookup.FolderOf(e.File); err != nil {
			return entry.Entry{}, err
		}
	}
	switch {
	case len(found) == 0:
		return entry.Entry{}, errNoSuchName
	case len(found) > 1:
		return entry.Entry{}, &entry.AmbiguousError{Name: name, Matches: found}
	case r.purpose != ToRead:
		return entry.Entry{}, &entry.NotFoundError{Kind: kind, Name: "/" + name, Hint: fmt.Sprintf("did you mean %q? A change needs the path", found[0].Path())}
	}
	return found[0], nil
}

// cachedFoldersNamed makes no request, so that a typo costs no crawl.
func (r *Resolver) cachedFoldersNamed(name string) []string { return r.cachedFolders().Named(name) }

// FolderPaths holds paths by the folded name of their last folder.
type FolderPaths map[string][]string

func foldersIn(cache snapshot.Cache) FolderPaths {
	paths := FolderPaths{}
	for _, stored := range cache.List() {
		if snap, err := stored.Open(snapshot.Names); err == nil {
			paths.Add(snap, 0)
		}
	}
	return paths
}

// Named gives the paths of the folders that have a name, accents and case aside.
func (p FolderPaths) Named(name string) []string { return p[words.Fold(name)] }

// Add takes a snapshot's folder and all named ones below it.
func (p FolderPaths) Add(snap *snapshot.Snapshot, top int) {
	name := words.Fold(snap.Folder(top).Name)
	p[name] = append(p[name], entry.Folder{Names: snap.Path(top)}.Path())
	for child := range snap.Subfolders(top) {
		if snap.Folder(child).Name != "" {
			p.Add(snap, child)
		}
	}
}
