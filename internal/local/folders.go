package local

import (
	"context"
	"encoding/json"
	"strings"
)

const maxFolderDepth = 100

// Folder is a row of folders, in the form of a reply.
type Folder struct {
	ID              string          `json:"id"`
	Object          string          `json:"object"`
	Name            string          `json:"name"`
	ParentID        nullable        `json:"parentId"`
	ExternalID      nullable        `json:"externalId"`
	IngestionConfig json.RawMessage `json:"ingestionConfig"`
	CreatedAt       string          `json:"createdAt"`
	UpdatedAt       string          `json:"updatedAt"`
}

func (t *txn) folders(where string, args ...any) (found []Folder) {
	f := Folder{Object: "folder"}
	config := ""
	t.each("SELECT id, name, parent_id, ingestion_config, created_at, updated_at FROM folders WHERE "+where+" ORDER BY name", args,
		[]any{&f.ID, &f.Name, &f.ParentID, &config, &f.CreatedAt, &f.UpdatedAt}, func() {
			f.IngestionConfig = json.RawMessage(config)
			found = append(found, f)
		})
	return found
}

func (t *txn) folder(id string) (Folder, error) {
	found := t.folders("id = ?", id)
	if len(found) == 0 {
		return Folder{}, notFound("folder", id)
	}
	return found[0], nil
}

func (t *txn) child(parentID, name string) (Folder, bool) {
	found := t.folders("parent_id = ? AND name = ?", parentID, name)
	if len(found) == 0 {
		return Folder{}, false
	}
	return found[0], true
}

func splitPath(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

func (t *txn) folderAt(path string) (f Folder, err error) {
	found := false
	for _, name := range splitPath(path) {
		f, found = t.child(f.ID, name)
		if !found {
			break
		}
	}
	if !found {
		return f, notFound("folder", path)
	}
	return f, nil
}

func (t *txn) folderByIDOrPath(id, path string) (Folder, error) {
	if id != "" {
		return t.folder(id)
	}
	if path == "" {
		return Folder{}, badRequest("a scope id or a folder path is required")
	}
	return t.folderAt(path)
}

// lineage gives the ids or the names from the top level down to a folder.
func (t *txn) lineage(id, column string) []string {
	return t.column(`WITH RECURSIVE up AS (
		SELECT id, parent_id, name, 0 AS height FROM folders WHERE id = ?
		UNION ALL SELECT f.id, f.parent_id, f.name, height + 1 FROM folders f JOIN up ON f.id = up.parent_id
	) SELECT `+column+` FROM up ORDER BY height DESC`, id)
}

func (t *txn) pathOf(id string) string { return "/" + strings.Join(t.lineage(id, "name"), "/") }

// subtree gives the ids of a folder and all below it.
func (t *txn) subtree(id string) []string {
	return t.column(`WITH RECURSIVE down AS (SELECT ? AS id UNION ALL SELECT f.id FROM folders f JOIN down ON f.parent_id = down.id)
		SELECT id FROM down`, id)
}

func (t *txn) insertFolder(id, parentID, name, at string) {
	t.exec("INSERT OR IGNORE INTO folders (id, parent_id, name, created_at, updated_at) VALUES (?, ?, ?, ?, ?)", id, parentID, name, at, at)
}

// Folder finds a folder by its id, or by its path if the id is "".
func (s *Store) Folder(ctx context.Context, id, path string) (f Folder, err error) {
	err = s.view(ctx, func(t *txn) error {
		f, err = t.folderByIDOrPath(id, path)
		return err
	})
	return f, err
}

// Folders lists the folders in a folder by name. The top level has the id "".
func (s *Store) Folders(ctx context.Context, parentID string) (found []Folder, err error) {
	err = s.view(ctx, func(t *txn) error {
		found = t.folders("parent_id = ?", parentID)
		return nil
	})
	return found, err
}

// FolderPath gives the path of a folder.
func (s *Store) FolderPath(ctx context.Context, id string) (path string, err error) {
	err = s.view(ctx, func(t *txn) error {
		f, err := t.folder(id)
		path = t.pathOf(f.ID)
		return err
	})
	return path, err
}
