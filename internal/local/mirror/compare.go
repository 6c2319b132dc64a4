package local

import (
	"context"
	"maps"
	"slices"
)

// indexed is what the store knows of a mirrored file.
type indexed struct {
	stamp, overlay string
	problem        problem
}

// difference is what a refresh has to do.
type difference struct {
	scan
	changed     []scanned
	goneFiles   []string
	newFolders  []folder
	goneFolders []string
	overlays    map[string]string
	// sheetFailed says that there is a metadata.csv which could not be read.
	sheetFailed bool
	// generation is that of the index which was compared.
	generation int64
}

func (d difference) isEmpty() bool {
	return len(d.changed)+len(d.goneFiles)+len(d.newFolders)+len(d.goneFolders)+len(d.overlays) == 0
}

// compare leaves found as it is. The troubled files of its result are the unchanged ones, from the run that read them.
func (s *Store) compare(ctx context.Context, found scan) (d difference, err error) {
	d.scan = found
	d.files = slices.Clone(found.files)
	d.notes = slices.Clone(found.notes)
	overlays := s.overlays(&d)
	files := make(map[string]indexed, len(d.files))
	folders := map[string]bool{}
	err = s.view(ctx, func(t *txn) error {
		var id string
		var row indexed
		t.one("SELECT generation FROM state", nil, &d.generation)
		t.each("SELECT id, stamp, problem, overlay FROM files", nil, []any{&id, &row.stamp, &row.problem, &row.overlay}, func() { files[id] = row })
		t.each("SELECT id FROM folders", nil, []any{&id}, func() { folders[id] = true })
		return nil
	})
	d.overlays = map[string]string{}
	for _, f := range d.files {
		known := files[f.ID]
		if !s.isCurrent(known.stamp, f.stamp) {
			d.changed = append(d.changed, f)
		} else if known.problem != "" {
			d.troubled = append(d.troubled, troubled{f.path, known.problem})
		}
		if known.overlay != overlays[f.ID] {
			d.overlays[f.ID] = overlays[f.ID]
		}
		delete(files, f.ID)
	}
	for _, f := range d.folders {
		if !folders[f.ID] {
			d.newFolders = append(d.newFolders, f)
		}
		delete(folders, f.ID)
	}
	d.goneFiles = slices.Collect(maps.Keys(files))
	d.goneFolders = slices.Collect(maps.Keys(folders))
	return d, err
}
