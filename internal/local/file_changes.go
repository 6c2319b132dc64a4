package local

import (
	"context"
	"strings"

	"unique-cli/internal/api"
)

// FileChange is a change to what describes a file. A field that is not set changes nothing.
type FileChange struct {
	Title    *string
	FolderID string
	// Metadata is merged with the file's own. A null removes its key.
	Metadata map[string]api.Value
}

// UpdateFile changes a file, and gives it as it then is.
func (s *Store) UpdateFile(ctx context.Context, id string, change FileChange) (f *File, err error) {
	err = s.update(ctx, func(t *txn) error {
		if f, err = t.file(id); err != nil {
			return err
		}
		if change.Title != nil {
			f.Title = nullable(*change.Title)
			if strings.TrimSpace(*change.Title) == "" {
				return badRequest("title must not be empty")
			}
		}
		if change.FolderID != "" {
			if _, err := t.folder(change.FolderID); err != nil {
				return err
			}
			f.OwnerID = change.FolderID
		}
		f.merge(change.Metadata)
		f.UpdatedAt = now()
		t.save(f)
		f, err = t.file(f.ID)
		return err
	})
	return f, err
}

// DeleteFile deletes a file with its versions.
func (s *Store) DeleteFile(ctx context.Context, id string) error {
	return s.update(ctx, func(t *txn) error {
		f, err := t.file(id)
		if err != nil {
			return err
		}
		t.removeFile(f)
		return nil
	})
}
