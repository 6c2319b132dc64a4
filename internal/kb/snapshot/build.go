package snapshot

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/packed"
	"unique-cli/internal/fuzzy"
)

// build packs root and all below it. Folders and files elsewhere are left out.
// It takes the files that it packs out of filesIn, so that they can be freed.
func build(header Header, root api.Folder, folders map[string]api.Folder, filesIn map[string][]*api.File) (*Snapshot, error) {
	children := map[string][]*api.Folder{}
	for _, folder := range folders {
		if folder.ID != root.ID {
			children[folder.ParentID] = append(children[folder.ParentID], &folder)
		}
	}
	fileCount := 0
	for _, own := range filesIn {
		fileCount += len(own)
	}
	ordered := make([]*api.Folder, 0, len(folders)+1)
	files := make([]*api.File, 0, fileCount)
	fileFolders := make([]uint32, 0, fileCount)
	var parents, ends []uint32
	var visit func(folder *api.Folder, parent uint32)
	visit = func(folder *api.Folder, parent uint32) {
		number := uint32(len(ordered))
		header.HalfNamed = header.HalfNamed || (number > 0 && folder.Name == "")
		ordered = append(ordered, folder)
		parents = append(parents, parent)
		ends = append(ends, 0) // known once the subfolders have been visited
		own := filesIn[folder.ID]
		delete(filesIn, folder.ID)
		slices.SortFunc(own, func(a, b *api.File) int { return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.ID, b.ID)) })
		for _, file := range own {
			files = append(files, file)
			fileFolders = append(fileFolders, number)
		}
		slices.SortFunc(children[folder.ID], func(a, b *api.Folder) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
		for _, child := range children[folder.ID] {
			visit(child, number)
		}
		ends[number] = uint32(len(ordered))
	}
	header.HalfNamed = false
	visit(&root, 0)

	var errs error
	column := func(count int, at func(int) string) packed.Strings {
		strings, err := packed.PackStrings(count, at)
		errs = errors.Join(errs, err)
		return strings
	}
	header.Files = len(files)
	s := &Snapshot{
		Header:  header,
		parents: packed.PackInts(parents), folderEnds: packed.PackInts(ends), fileFolders: packed.PackInts(fileFolders),
		folderIDs:     column(len(ordered), func(i int) string { return ordered[i].ID }),
		folderNames:   column(len(ordered), func(i int) string { return ordered[i].Name }),
		folderCreated: column(len(ordered), func(i int) string { return ordered[i].CreatedAt }),
		folderUpdated: column(len(ordered), func(i int) string { return ordered[i].UpdatedAt }),
		names:         column(len(files), func(i int) string { return files[i].Name() }),
		ids:           column(len(files), func(i int) string { return files[i].ID }),
		keys:          column(len(files), func(i int) string { return keyIfRenamed(files[i]) }),
		sizes:         column(len(files), func(i int) string { return sizeIfKnown(files[i]) }),
		mimeTypes:     column(len(files), func(i int) string { return files[i].MimeType }),
		created:       column(len(files), func(i int) string { return files[i].CreatedAt }),
		updated:       column(len(files), func(i int) string { return files[i].UpdatedAt }),
		urls:          column(len(files), func(i int) string { return files[i].ExternalURL() }),
	}
	s.expiring = map[string]*api.File{}
	s.metadata.loose = make([]string, len(files))
	for i, file := range files {
		s.metadata.loose[i] = string(file.Metadata)
		if file.ExpiresAt != "" || file.ExpiredAt != "" {
			s.expiring[file.ID] = file
		}
	}
	if errs != nil {
		return nil, errs
	}
	s.index, errs = fuzzy.NewIndex(s.corpus())
	return s, errs
}

func keyIfRenamed(file *api.File) string {
	if file.Key == file.Name() {
		return ""
	}
	return file.Key
}

func sizeIfKnown(file *api.File) string {
	if file.ByteSize == nil {
		return ""
	}
	return strconv.FormatInt(*file.ByteSize, 10)
}
