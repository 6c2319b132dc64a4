package resolve

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

func (r *Resolver) folder(t target.Target) (entry.Folder, error) {
	found, err := r.one(t, entry.Folders)
	return found.Folder, err
}

// Folders gives the one folder that a target names, or those of several results.
func (r *Resolver) Folders(t target.Target) (folders []entry.Folder, err error) {
	if !t.IsSeveralResults() {
		folder, err := r.folder(t)
		return []entry.Folder{folder}, err
	}
	entries, err := r.expand(t, entry.Folders)
	for _, e := range entries {
		folders = append(folders, e.Folder)
	}
	return folders, err
}

// Deepest finds the last folder on a path that exists, and the names after it.
func (r *Resolver) Deepest(t target.Target) (existing entry.Folder, missing []string, err error) {
	from, names, err := r.absolute(t)
	if err != nil {
		return entry.Folder{}, nil, err
	}
	for known := len(names); ; known-- {
		folder, err := r.folderAt(from, names[:known])
		if !entry.IsNotFound(err) {
			return folder, names[known:], err
		}
	}
}

// ParentAndName gives a path's last name, which need not exist, and the folder for it, which must. The root has no name.
func (r *Resolver) ParentAndName(t target.Target) (parent entry.Folder, name string, err error) {
	from, names, err := r.absolute(t)
	if err != nil || len(names) == 0 {
		return parent, "", err
	}
	parent, err = r.folderAt(from, names[:len(names)-1])
	return parent, names[len(names)-1], err
}

// single is for a place where only one result can stand.
func (r *Resolver) single(t target.Target) (target.Target, error) {
	singles, misses := r.place.Spread(t)
	switch {
	case len(misses) > 0:
		return t, misses[0].Err
	case len(singles) != 1:
		return t, fmt.Errorf("%s stands for %d results, and only one can stand here", t, len(singles))
	}
	return singles[0], nil
}

// absolute gives a target's names from the root, and a known folder that it starts from.
func (r *Resolver) absolute(t target.Target) (from entry.Folder, names []string, err error) {
	if t.Text == "" || len(t.Text) > target.MaxLength {
		return from, nil, fmt.Errorf("a path must have 1 to %d characters", target.MaxLength)
	}
	if t, err = r.single(t); err != nil {
		return from, nil, err
	}
	if err := r.checkDetours(t); err != nil {
		return from, nil, err
	}
	switch {
	case t.Results != nil:
		result, err := r.place.Results.At(t)
		if err != nil {
			return from, nil, err
		}
		file, err := r.Lookup.FileWithID(result.FileID)
		return file.Folder, t.NamesBelow(file.Folder.Names), err
	case t.FolderID != "":
		// If no folder has this id, treat the text as a name that happens to start with scope_.
		if from, err = r.Lookup.FolderWithID(t.FolderID); !entry.IsNotFound(err) {
			return from, t.NamesBelow(from.Names), err
		}
	}
	return r.fromCwd(t)
}

// fromCwd is absolute for a plain path.
func (r *Resolver) fromCwd(t target.Target) (from entry.Folder, names []string, err error) {
	names = t.Names(r.place.Cwd.Names)
	if r.place.Cwd.Outside {
		return entry.Folder{}, names, nil
	}
	if r.place.Cwd.IsRoot() || r.place.Cwd.Hidden || !entry.HasPrefix(names, r.place.Cwd.Names) {
		return r.place.Cwd, names, nil
	}
	// Someone may have moved or deleted the current folder since the last command.
	from = r.place.Cwd
	if from.Folder, err = r.Lookup.FolderInfo(from.ID); api.NotFound(err) {
		err = &entry.NotFoundError{Kind: entry.Folders, Name: from.Path(), Hint: "the current folder is gone: cd to another"}
	}
	if err != nil && t.IsAbsolute() {
		return entry.Folder{}, names, nil
	}
	return from, names, err
}

// folderAt finds the folder with these names from the root.
func (r *Resolver) folderAt(from entry.Folder, names []string) (entry.Folder, error) {
	if !entry.HasPrefix(names, from.Names) {
		from = entry.Folder{}
	}
	if len(names) == len(from.Names) {
		return from, nil
	}
	if found, ok, err := r.asSpelled(from, names); ok || err != nil {
		return found, err
	}
	for rest := names[len(from.Names):]; len(rest) > 0; {
		var err error
		if from, rest, err = r.descend(from, rest); err != nil {
			return entry.Folder{}, err
		}
	}
	return from, nil
}

// asSpelled finds a folder in one round trip if its path is spelled as it is stored. It asks about
// every level, because a server that ignores case may answer /legal/2025 with /Legal/2025.
func (r *Resolver) asSpelled(from entry.Folder, names []string) (found entry.Folder, ok bool, err error) {
	if len(names) > api.MaxInFlight || slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, "/") }) {
		return found, false, nil
	}
	var paths []string
	for level := len(from.Names); level < len(names); level++ {
		paths = append(paths, entry.Folder{Names: names[:level+1]}.Path())
	}
	infos, errs := api.Each(paths, r.Lookup.FolderByPath)
	last, parentID := len(paths)-1, from.ID
	for i, info := range infos {
		switch {
		case api.Hidden(errs[i]): // a folder can be visible while one above it is not
		case errs[i] != nil:
			return found, false, errs[i]
		case info.Name != names[len(from.Names)+i] || (parentID != "" && info.ParentID != parentID):
			return found, false, nil
		}
		parentID = info.ID
	}
	return entry.Folder{Folder: infos[last], Names: names}, errs[last] == nil, nil
}

// checkDetours requires the folder before a ".." to exist, as a disk does.
// Otherwise /A/typo/.. would silently mean /A.
func (r *Resolver) checkDetours(t target.Target) error {
	all := t.Detours()
	if len(all) == 0 {
		return nil
	}
	from, names, err := r.absolute(all[len(all)-1]) // this also checks the earlier ones
	if err == nil {
		_, err = r.folderAt(from, names)
	}
	return err
}

// descend goes down one level. A name with slashes in it takes up several of names.
func (r *Resolver) descend(parent entry.Folder, names []string) (entry.Folder, []string, error) {
	children, err := r.Lookup.Subfolders(parent)
	if err != nil {
		return entry.Folder{}, nil, err
	}
	for used := 1; used <= len(names); used++ {
		name := strings.Join(names[:used], "/")
		switch found := entry.Forgiving.Named(name, children.Like(name)); len(found) {
		case 0:
		case 1:
			return found[0].Folder, names[used:], nil
		default:
			return entry.Folder{}, nil, &entry.AmbiguousError{Name: parent.Join(name), Matches: found}
		}
	}
	if parent.IsRoot() && names[0] == entry.NoFolder {
		return entry.Unplaced(), names[1:], nil
	}
	if strings.HasPrefix(names[0], api.FolderPrefix) {
		folder, err := r.Lookup.FolderWithID(names[0])
		return folder, names[1:], err
	}
	if parent.Hidden {
		return r.descendUnlisted(parent, names)
	}
	return entry.Folder{}, nil, &entry.NotFoundError{Kind: entry.Folders, Name: parent.Join(names[0]), Typed: names[0], Nearby: []entry.Listing{children}, Elsewhere: r.cachedFoldersNamed}
}

// descendUnlisted finds the child of a folder that cannot be listed, through the files below it.
func (r *Resolver) descendUnlisted(parent entry.Folder, names []string) (entry.Folder, []string, error) {
	files, err := r.place.Client.Files(r.ctx, api.FileQuery{Filter: r.place.FilesIn(parent, true)})
	if err != nil {
		return entry.Folder{}, nil, err
	}
	for _, file := range files {
		chain := file.Chain()
		if at := slices.Index(chain, parent.ID) + 1; at > 0 && at < len(chain) {
			if info, err := r.Lookup.FolderInfo(chain[at]); err == nil && entry.LooksLike(info.Name, names[0]) {
				return parent.Child(info), names[1:], nil
			}
		}
	}
	return entry.Folder{}, nil, &entry.NotFoundError{Kind: entry.Folders, Name: parent.Join(names[0])}
}
