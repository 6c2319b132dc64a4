package kb

import "cmp"

// lastResort is for a path that names nothing. It finds the best reason for that.
func (l *lookup) lastResort(target string, miss error, from Folder, names []string, kind Kind) (Entry, error) {
	if folder, err := l.folderAt(from, names); err == nil && kind == Files {
		return Entry{}, &NotFoundError{Kind: "file", Name: folder.Path(), Hint: "it is a folder"}
	}
	if hasWildcard(target) {
		return Entry{}, miss
	}
	return Entry{}, cmp.Or(l.checkWithheld(from, names), miss)
}

// checkWithheld gives a denial if the scope may be why a path was not found.
func (l *lookup) checkWithheld(from Folder, names []string) error {
	if l.options.Guard == nil {
		return nil
	}
	last := len(names) - 1
	if folder, err := l.folderAt(from, names[:last]); err == nil {
		return l.options.Guard.CheckMissing(l.ctx, folder.ID, names[last])
	}
	return nil
}
