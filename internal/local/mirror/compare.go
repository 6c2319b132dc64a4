package mirror

import (
	"context"
	"maps"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

// difference is what a refresh has to do.
type difference struct {
	scan
	local.Changes
	// sheetFailed says that there is a metadata.csv which could not be read.
	sheetFailed bool
	// generation is that of the index which was compared.
	generation int64
}

// compare finds how the index differs from a scan, and does not change the scan. Its result
// lists the problems of unchanged files only, as the index remembers them: the others are yet to be read.
func (m *Mirror) compare(ctx context.Context, found scan) (d difference, err error) {
	d.scan = found
	d.files = slices.Clone(found.files)
	d.notes = slices.Clone(found.notes)
	overlays := m.overlays(&d)
	indexed, err := m.index.Contents(ctx)
	if err != nil {
		return d, err
	}
	d.generation = indexed.Generation
	d.TotalFiles = len(d.files)
	d.Overlays = map[string]api.Metadata{}
	for _, f := range d.files {
		known := indexed.Files[f.ID]
		if !m.index.IsCurrent(known.Stamp, f.Stamp) {
			d.Changed = append(d.Changed, f)
		} else if known.Problem != "" {
			d.troubled = append(d.troubled, troubled{f.Path, known.Problem})
		}
		if known.Overlay != overlays[f.ID] {
			d.Overlays[f.ID] = overlays[f.ID]
		}
		delete(indexed.Files, f.ID)
	}
	for _, f := range d.folders {
		if !indexed.Folders[f.ID] {
			d.NewFolders = append(d.NewFolders, f)
		}
		delete(indexed.Folders, f.ID)
	}
	d.GoneFiles = slices.Collect(maps.Keys(indexed.Files))
	d.GoneFolders = slices.Collect(maps.Keys(indexed.Folders))
	return d, nil
}
