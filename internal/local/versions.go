package local

import (
	"net/http"

	"unique-cli/internal/api"
)

func (s *Store) versions(r *http.Request) (reply list[api.Version], err error) {
	w, err := queryWindow(r)
	if err != nil {
		return reply, err
	}
	var all []api.Version
	err = s.view(r.Context(), func(t *txn) error {
		f, err := t.file(r.PathValue("id"))
		if err != nil {
			return err
		}
		var v api.Version
		t.each("SELECT id, number, archived_at, reason, title, key, byte_size FROM versions WHERE file_id = ? ORDER BY number DESC", []any{f.ID},
			[]any{&v.ID, &v.Number, &v.ArchivedAt, &v.Reason, &v.Title, &v.Key, &v.ByteSize}, func() { all = append(all, v) })
		return nil
	})
	if err != nil {
		return reply, err
	}
	page, err := pageOf(all, w)
	reply = listOf(page)
	reply.Total = new(len(all))
	return reply, err
}

// restoreVersion keeps the present bytes as a version too, so nothing is lost.
func (s *Store) restoreVersion(r *http.Request) (f *file, err error) {
	var old content
	var fileID, key string
	err = s.view(r.Context(), func(t *txn) error {
		if !t.one("SELECT file_id, key, blob, mime_type, byte_size FROM versions WHERE id = ?", []any{r.PathValue("id")}, &fileID, &key, &old.blob, &old.mimeType, &old.size) {
			return notFound("version", r.PathValue("id"))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := s.readContent(r.Context(), key, &old); err != nil {
		return nil, err
	}
	err = s.update(r.Context(), func(t *txn) error {
		if f, err = t.file(fileID); err != nil {
			return err
		}
		t.replaceContent(f, old, true, "RESTORED")
		f.UpdatedAt = now()
		t.save(f)
		f, err = t.file(fileID)
		return err
	})
	return f, err
}
