package kb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

const maxTargetLength = 4096

// Folder resolves a path, a scope id, a pattern with one match, or the folder of a hit.
func (k *KB) Folder(ctx context.Context, target string) (entry.Folder, error) {
	return k.lookup(ctx).folder(target)
}

func (l *lookup) folder(target string) (entry.Folder, error) {
	e, err := l.one(target, entry.Folders)
	return e.Folder, err
}

// follow applies a relative or absolute path to the names of a folder.
func follow(from []string, path string) []string {
	if strings.HasPrefix(path, "/") {
		from = nil
	}
	names := slices.Clone(from)
	for name := range strings.SplitSeq(path, "/") {
		switch name {
		case "", ".":
		case "..":
			names = names[:max(len(names)-1, 0)]
		default:
			names = append(names, name)
		}
	}
	return names
}

// absolute gives a target's names from the root, and a known folder that it starts from.
func (l *lookup) absolute(target string) (from entry.Folder, names []string, err error) {
	if target == "" || len(target) > maxTargetLength {
		return from, nil, fmt.Errorf("a path must have 1 to %d characters", maxTargetLength)
	}
	if target, err = l.spreadToOne(l.ctx, target); err != nil {
		return from, nil, err
	}
	if err := l.checkDetours(target); err != nil {
		return from, nil, err
	}
	first, rest, _ := strings.Cut(target, "/")
	fileID, err := l.hit(first)
	switch {
	case err != nil:
		return from, nil, err
	case fileID != "":
		e, err := l.fileWithID(fileID)
		return e.Folder, follow(e.Folder.Names, "./"+rest), err
	case strings.HasPrefix(first, api.FolderPrefix):
		// If no folder has this id, treat the text as a name that happens to start with scope_.
		if from, err = l.folderWithID(first); !entry.IsNotFound(err) {
			return from, follow(from.Names, "./"+rest), err
		}
	}
	names = follow(l.cwd.Names, target)
	if l.cwd.Outside {
		return entry.Folder{}, names, nil
	}
	if l.cwd.IsRoot() || l.cwd.Hidden || !entry.HasPrefix(names, l.cwd.Names) {
		return l.cwd, names, nil
	}
	// Someone may have moved or deleted the current folder since the last command.
	from = l.cwd
	if from.Folder, err = l.folderInfo(from.ID); api.NotFound(err) {
		err = &entry.NotFoundError{Kind: entry.Folders, Name: from.Path(), Hint: "the current folder is gone: cd to another"}
	}
	if err != nil && strings.HasPrefix(target, "/") {
		return entry.Folder{}, names, nil
	}
	return from, names, err
}

// folderAt finds the folder with these names from the root.
func (l *lookup) folderAt(from entry.Folder, names []string) (entry.Folder, error) {
	if !entry.HasPrefix(names, from.Names) {
		from = entry.Folder{}
	}
	if len(names) == len(from.Names) {
		return from, nil
	}
	if found, ok, err := l.asSpelled(from, names); ok || err != nil {
		return found, err
	}
	for rest := names[len(from.Names):]; len(rest) > 0; {
		var err error
		if from, rest, err = l.descend(from, rest); err != nil {
			return entry.Folder{}, err
		}
	}
	return from, nil
}

// asSpelled finds a folder in one round trip if its path is spelled as it is stored. It asks about
// every level, because a server that ignores case may answer /legal/2025 with /Legal/2025.
func (l *lookup) asSpelled(from entry.Folder, names []string) (found entry.Folder, ok bool, err error) {
	if len(names) > api.MaxInFlight || slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, "/") }) {
		return found, false, nil
	}
	var paths []string
	for level := len(from.Names); level < len(names); level++ {
		paths = append(paths, entry.Folder{Names: names[:level+1]}.Path())
	}
	infos, errs := api.Each(paths, l.folderByPath)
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
func (l *lookup) checkDetours(target string) error {
	all := detours(target)
	if len(all) == 0 {
		return nil
	}
	from, names, err := l.absolute(all[len(all)-1]) // this also checks the earlier ones
	if err == nil {
		_, err = l.folderAt(from, names)
	}
	return err
}

// detours gives the paths that a target enters only to leave them by "..".
func detours(target string) (paths []string) {
	parts := strings.Split(target, "/")
	for i := 1; i < len(parts); i++ {
		if before := parts[i-1]; parts[i] == ".." && before != ".." && before != "." && before != "" {
			paths = append(paths, strings.Join(parts[:i], "/"))
		}
	}
	return paths
}

// descend goes down one level. A name with slashes in it takes up several of names.
func (l *lookup) descend(parent entry.Folder, names []string) (entry.Folder, []string, error) {
	children, err := l.subfolders(parent)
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
		folder, err := l.folderWithID(names[0])
		return folder, names[1:], err
	}
	if parent.Hidden {
		return l.descendUnlisted(parent, names)
	}
	return entry.Folder{}, nil, &entry.NotFoundError{Kind: entry.Folders, Name: parent.Join(names[0]), Typed: names[0], Nearby: []entry.Listing{children}, Elsewhere: l.cachedFoldersNamed}
}

// descendUnlisted finds the child of a folder that cannot be listed, through the files below it.
func (l *lookup) descendUnlisted(parent entry.Folder, names []string) (entry.Folder, []string, error) {
	files, err := l.client.Files(l.ctx, api.FileQuery{Filter: l.filesIn(parent, true)})
	if err != nil {
		return entry.Folder{}, nil, err
	}
	for _, file := range files {
		chain := file.Chain()
		if at := slices.Index(chain, parent.ID) + 1; at > 0 && at < len(chain) {
			if info, err := l.folderInfo(chain[at]); err == nil && entry.LooksLike(info.Name, names[0]) {
				return parent.Child(info), names[1:], nil
			}
		}
	}
	return entry.Folder{}, nil, &entry.NotFoundError{Kind: entry.Folders, Name: parent.Join(names[0])}
}

var errRootHoldsFolders = errors.New("the root holds folders only: name a folder, or cd into one")
