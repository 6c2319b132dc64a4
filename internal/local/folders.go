package local

import (
	"encoding/json"
	"strings"

	"unique-cli/internal/api"
)

const maxFolderDepth = 100

type folder struct {
	ID              string          `json:"id"`
	Object          string          `json:"object"`
	Name            string          `json:"name"`
	ParentID        nullable        `json:"parentId"`
	ExternalID      nullable        `json:"externalId"`
	IngestionConfig json.RawMessage `json:"ingestionConfig"`
	CreatedAt       string          `json:"createdAt"`
	UpdatedAt       string          `json:"updatedAt"`
}

func (t *txn) folders(where string, args ...any) (found []folder) {
	f := folder{Object: "folder"}
	config := ""
	t.each("SELECT id, name, parent_id, ingestion_config, created_at, updated_at FROM folders WHERE "+where+" ORDER BY name", args,
		[]any{&f.ID, &f.Name, &f.ParentID, &config, &f.CreatedAt, &f.UpdatedAt}, func() {
			f.IngestionConfig = json.RawMessage(config)
			found = append(found, f)
		})
	return found
}

func (t *txn) folder(id string) (folder, error) {
	found := t.folders("id = ?", id)
	if len(found) == 0 {
		return folder{}, notFound("folder", id)
	}
	return found[0], nil
}

func (t *txn) child(parentID, name string) (folder, bool) {
	found := t.folders("parent_id = ? AND name = ?", parentID, name)
	if len(found) == 0 {
		return folder{}, false
	}
	return found[0], true
}

func splitPath(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

func (t *txn) folderAt(path string) (f folder, err error) {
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

func (t *txn) folderByIDOrPath(id, path string) (folder, error) {
	if id != "" {
		return t.folder(id)
	}
	if path == "" {
		return folder{}, badRequest("a scope id or a folder path is required")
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

func checkFolderName(name string) error {
	if strings.TrimSpace(name) == "" || name == "." || name == ".." || strings.Contains(name, "/") {
		return badRequest("%q cannot be a folder's name", name)
	}
	return nil
}

func (t *txn) makePath(parentID, path string) (folder, error) {
	names := splitPath(path)
	if len(names) == 0 || len(t.lineage(parentID, "id"))+len(names) > maxFolderDepth {
		return folder{}, badRequest("a path must have 1 to %d folders", maxFolderDepth)
	}
	for _, name := range names {
		if err := checkFolderName(name); err != nil {
			return folder{}, err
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
