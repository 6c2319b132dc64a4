package resolve

import (
	"cmp"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

func (r *Resolver) glob(from entry.Folder, names []string, kind entry.Kind, m entry.Matching) ([]entry.Entry, error) {
	fixed := slices.IndexFunc(names, target.HasWildcard)
	if fixed < 0 {
		return nil, nil
	}
	start, err := r.folderAt(from, names[:fixed])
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
			folders, files, err := r.Lookup.Contents(parent.Folder, wanted)
			return m.Glob(names[level], slices.Concat(folders.Entries, files.Entries)), err
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		matches = slices.Concat(found...)
	}
	return matches, nil
}
