package local

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

// CreateFolders makes what is missing of each path below a folder, and gives the last folder of each.
func (s *Store) CreateFolders(ctx context.Context, parentID string, paths []string) (leaves []Folder, err error) {
	err = s.update(ctx, func(t *txn) error {
		if _, err := t.folder(parentID); err != nil && parentID != "" {
			return err
		}
		for _, path := range paths {
			leaf, err := t.makePath(parentID, path)
			if err != nil {
				return err
			}
			leaves = append(leaves, leaf)
		}
		return nil
	})
	return leaves, err
}

func (t *txn) makePath(parentID, path string) (Folder, error) {
	names := splitPath(path)
	if len(names) == 0 || len(t.lineage(parentID, "id"))+len(names) > maxFolderDepth {
		return Folder{}, badRequest("a path must have 1 to %d folders", maxFolderDepth)
	}
	for _, name := range names {
		if err := checkFolderName(name); err != nil {
			return Folder{}, err
		}
		f, exists := t.child(parentID, name)
		if !exists {
			f.ID = newID(api.FolderPrefix)
			t.insertFolder(f.ID, parentID, name, now())
		}
		parentID = f.ID
	}
	return t.folder(parentID)
}

func checkFolderName(name string) error {
	if strings.TrimSpace(name) == "" || name == "." || name == ".." || strings.Contains(name, "/") {
		return badRequest("%q cannot be a folder's name", name)
	}
	return nil
}

// UpdateFolder renames or moves a folder. An argument that is nil changes nothing.
func (s *Store) UpdateFolder(ctx context.Context, id string, newName, newParentID *string) (f Folder, err error) {
	err = s.update(ctx, func(t *txn) error {
		if f, err = t.folder(id); err != nil {
			return err
		}
		if newName != nil {
			f.Name = *newName
		}
		if newParentID != nil {
			f.ParentID = nullable(*newParentID)
		}
		parentID := string(f.ParentID)
		if _, err := t.folder(parentID); err != nil && parentID != "" {
			return err
		}
		if slices.Contains(t.lineage(parentID, "id"), f.ID) {
			return badRequest("a folder cannot move into itself")
		}
		if other, taken := t.child(parentID, f.Name); taken && other.ID != f.ID {
			return Refuse(http.StatusConflict, "a folder named %q is already there", f.Name)
		}
		f.UpdatedAt = now()
		t.exec("UPDATE folders SET name = ?, parent_id = ?, updated_at = ? WHERE id = ?", f.Name, parentID, f.UpdatedAt, f.ID)
		return checkFolderName(f.Name)
	})
	return f, err
}

// ConfigureFolder stores an ingestion configuration for the folder with this id, or else this path. Nothing here acts on it.
func (s *Store) ConfigureFolder(ctx context.Context, folderID, path string, config api.Metadata, recursive bool) (f Folder, err error) {
	err = s.update(ctx, func(t *txn) error {
		if f, err = t.folderByIDOrPath(folderID, path); err != nil {
			return err
		}
		for _, id := range t.subtree(f.ID) {
			if id == f.ID || recursive {
				t.exec("UPDATE folders SET ingestion_config = ?, updated_at = ? WHERE id = ?", string(config), now(), id)
			}
		}
		f, err = t.folder(f.ID)
		return err
	})
	return f, err
}

type deletedFolder struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Path   string `json:"path"`
	Reason string `json:"failReason,omitempty"`
}

// DeletedFolders says which folders a deletion removed, and which it left.
type DeletedFolders struct {
	Deleted []deletedFolder `json:"successFolders"`
	Failed  []deletedFolder `json:"failedFolders"`
}

// DeleteFolder deletes a folder. Unless recursive is set, one that is not empty stays and is listed as failed.
func (s *Store) DeleteFolder(ctx context.Context, folderID string, recursive bool) (DeletedFolders, error) {
	reply := DeletedFolders{Deleted: []deletedFolder{}, Failed: []deletedFolder{}}
	err := s.update(ctx, func(t *txn) error {
		top, err := t.folder(folderID)
		if err != nil {
			return err
		}
		ids := t.subtree(top.ID)
		holdsMore := len(ids) > 1 || len(t.column("SELECT id FROM files WHERE folder_id = ? LIMIT 1", top.ID)) > 0
		if holdsMore && !recursive {
			reply.Failed = append(reply.Failed, deletedFolder{ID: top.ID, Name: top.Name, Path: t.pathOf(top.ID), Reason: "the folder is not empty"})
			return nil
		}
		for _, id := range slices.Backward(ids) {
			path := t.pathOf(id)
			reply.Deleted = append(reply.Deleted, deletedFolder{ID: id, Name: path[strings.LastIndex(path, "/")+1:], Path: path})
			for _, f := range t.files("folder_id = ?", id) {
				t.removeFile(f)
			}
			t.exec("DELETE FROM folders WHERE id = ?", id)
		}
		return nil
	})
	return reply, err
}
