package browse

import (
	"context"
	"errors"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/target"
)

func (m *model) isStarting() bool { return m.pages[0].kind == starting }

// startFailure is why the first folder could not be looked up. No page gets rows until that is tried again.
func (m *model) startFailure() error {
	if m.isStarting() && m.pages[0].isReady {
		return m.pages[0].err
	}
	return nil
}

// findStart puts the folders above the first one under it, so that the user can go out to them.
func (m *model) findStart(ctx context.Context) func() {
	trail, fileID, err := m.trailToStart(ctx)
	_, isMissing := errors.AsType[*entry.NotFoundError](err)
	_, isAmbiguous := errors.AsType[*entry.AmbiguousError](err)
	switch {
	case isMissing || isAmbiguous || scope.IsDenied(err):
		return func() { m.fatal = err }
	case err != nil:
		return func() { m.pages[0].take(answer{err: err}) }
	}
	pages := make([]*page, len(trail))
	for i, folder := range trail {
		pages[i] = &page{question: question{kind: folderEntries, folder: folder}}
		if i > 0 {
			pages[i-1].wantedID = folder.ID
		}
	}
	pages[len(pages)-1].wantedID = fileID
	if m.Only != nil {
		pages = []*page{pages[len(pages)-1].next(narrowedFiles, "")}
	}
	return func() {
		for _, begun := range m.pages[1:] {
			begun.folder = trail[len(trail)-1]
		}
		if fileID != "" && len(m.pages) == 1 && m.mode == moving {
			m.mode = reading
		}
		m.pages = append(pages, m.pages[1:]...)
	}
}

// trailToStart also takes a file, and then leads to its folder.
func (m *model) trailToStart(ctx context.Context) (trail []entry.Folder, fileID string, err error) {
	trail, err = m.KB.Place.Trail(ctx, m.Start)
	if _, isMissing := errors.AsType[*entry.NotFoundError](err); !isMissing || m.Only != nil {
		return trail, "", err
	}
	files, _ := m.KB.Place.Targets(ctx, []target.Target{m.Start}, entry.Files)
	if len(files) != 1 {
		return nil, "", err
	}
	trail, err = m.KB.Place.Trail(ctx, target.Of(files[0].Folder))
	return trail, files[0].ID(), err
}
