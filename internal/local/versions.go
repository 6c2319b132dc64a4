package local

import (
	"context"
	"os"

	"unique-cli/internal/api"
)

// Versions lists the earlier versions of a file, the newest first.
func (s *Store) Versions(ctx context.Context, fileID string) (all []api.Version, err error) {
	err = s.view(ctx, func(t *txn) error {
		f, err := t.file(fileID)
		if err != nil {
			return err
		}
		var v api.Version
		t.each("SELECT id, number, archived_at, reason, title, key, byte_size FROM versions WHERE file_id = ? ORDER BY number DESC", []any{f.ID},
			[]any{&v.ID, &v.Number, &v.ArchivedAt, &v.Reason, &v.Title, &v.Key, &v.ByteSize}, func() { all = append(all, v) })
		return nil
	})
	return all, err
}

// OpenVersion opens the bytes of an earlier version. The caller closes them.
func (s *Store) OpenVersion(ctx context.Context, versionID string) (blob *os.File, mimeType string, err error) {
	_, _, old, err := s.oldContent(ctx, versionID)
	if err != nil {
		return nil, "", err
	}
	blob, err = s.openBlob(old.blob)
	return blob, old.mimeType, err
}

func (s *Store) oldContent(ctx context.Context, versionID string) (fileID, key string, old content, err error) {
	err = s.view(ctx, func(t *txn) error {
		if !t.one("SELECT file_id, key, blob, mime_type, byte_size FROM versions WHERE id = ?", []any{versionID}, &fileID, &key, &old.blob, &old.mimeType, &old.size) {
			return notFound("version", versionID)
		}
		return nil
	})
	return fileID, key, old, err
}

// RestoreVersion gives a file the bytes of an earlier version. Its present bytes become a version, so nothing is lost.
func (s *Store) RestoreVersion(ctx context.Context, versionID string) (f *File, err error) {
	fileID, key, old, err := s.oldContent(ctx, versionID)
	if err != nil {
		return nil, err
	}
	if err := s.readContent(ctx, key, &old); err != nil {
		return nil, err
	}
	err = s.update(ctx, func(t *txn) error {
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
