package local

import (
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

func (s *Store) folderInfo(r *http.Request) (f folder, err error) {
	err = s.view(r.Context(), func(t *txn) error {
		f, err = t.folderByIDOrPath(r.URL.Query().Get("scopeId"), r.URL.Query().Get("folderPath"))
		return err
	})
	return f, err
}

type folderPage struct {
	Folders []folder `json:"folderInfos"`
	Total   int      `json:"totalCount"`
}

func (s *Store) folderInfos(r *http.Request) (page folderPage, err error) {
	w, err := queryWindow(r)
	if err != nil {
		return page, err
	}
	err = s.view(r.Context(), func(t *txn) error {
		all := t.folders("parent_id = ?", r.URL.Query().Get("parentId"))
		page.Total = len(all)
		page.Folders, err = pageOf(all, w)
		return err
	})
	return page, err
}

type folderPath struct {
	Path string `json:"folderPath"`
}

func (s *Store) folderPath(r *http.Request) (reply folderPath, err error) {
	err = s.view(r.Context(), func(t *txn) error {
		f, err := t.folder(r.PathValue("id"))
		reply.Path = t.pathOf(f.ID)
		return err
	})
	return reply, err
}

type createdFolders struct {
	Folders []folder `json:"createdFolders"`
}

func (s *Store) createFolders(r *http.Request) (reply createdFolders, err error) {
	body, err := readBody[struct {
		Paths         []string `json:"paths"`
		ParentID      string   `json:"parentScopeId"`
		RelativePaths []string `json:"relativePaths"`
	}](r, "inheritAccess")
	if err != nil {
		return reply, err
	}
	absolute := len(body.Paths) > 0 && body.ParentID == "" && len(body.RelativePaths) == 0
	relative := len(body.Paths) == 0 && body.ParentID != "" && len(body.RelativePaths) > 0
	if !absolute && !relative {
		return reply, badRequest("give either paths, or parentScopeId and relativePaths")
	}
	err = s.update(r.Context(), func(t *txn) error {
		if _, err := t.folder(body.ParentID); err != nil && body.ParentID != "" {
			return err
		}
		for _, path := range slices.Concat(body.Paths, body.RelativePaths) {
			leaf, err := t.makePath(body.ParentID, path)
			if err != nil {
				return err
			}
			reply.Folders = append(reply.Folders, leaf)
		}
		return nil
	})
	return reply, err
}

func (s *Store) updateFolder(r *http.Request) (f folder, err error) {
	body, err := readBody[struct {
		Name     *string   `json:"name"`
		ParentID api.Value `json:"parentId"`
	}](r, "scopeId")
	if err != nil {
		return f, err
	}
	err = s.update(r.Context(), func(t *txn) error {
		if f, err = t.folder(r.PathValue("id")); err != nil {
			return err
		}
		if body.Name != nil {
			f.Name = *body.Name
		}
		if body.ParentID != "" {
			f.ParentID = nullable(body.ParentID.Text())
		}
		parentID := string(f.ParentID)
		if _, err := t.folder(parentID); err != nil && parentID != "" {
			return err
		}
		if slices.Contains(t.lineage(parentID, "id"), f.ID) {
			return badRequest("a folder cannot move into itself")
		}
		if other, taken := t.child(parentID, f.Name); taken && other.ID != f.ID {
			return refuse(http.StatusConflict, "a folder named %q is already there", f.Name)
		}
		f.UpdatedAt = now()
		t.exec("UPDATE folders SET name = ?, parent_id = ?, updated_at = ? WHERE id = ?", f.Name, parentID, f.UpdatedAt, f.ID)
		return checkFolderName(f.Name)
	})
	return f, err
}

// configureFolder stores an ingestion configuration. Nothing here acts on it.
func (s *Store) configureFolder(r *http.Request) (f folder, err error) {
	body, err := readBody[struct {
		ID        string       `json:"scopeId"`
		Path      string       `json:"folderPath"`
		Config    api.Metadata `json:"ingestionConfig"`
		Recursive bool         `json:"applyToSubScopes"`
	}](r)
	if err != nil {
		return f, err
	}
	if body.Config == "" {
		return f, badRequest("ingestionConfig must be an object")
	}
	err = s.update(r.Context(), func(t *txn) error {
		if f, err = t.folderByIDOrPath(body.ID, body.Path); err != nil {
			return err
		}
		for _, id := range t.subtree(f.ID) {
			if id == f.ID || body.Recursive {
				t.exec("UPDATE folders SET ingestion_config = ?, updated_at = ? WHERE id = ?", string(body.Config), now(), id)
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

type deletedFolders struct {
	Deleted []deletedFolder `json:"successFolders"`
	Failed  []deletedFolder `json:"failedFolders"`
}

// deleteFolder reports a folder that is not empty inside a 200, as the platform can.
func (s *Store) deleteFolder(r *http.Request) (deletedFolders, error) {
	reply := deletedFolders{Deleted: []deletedFolder{}, Failed: []deletedFolder{}}
	err := s.update(r.Context(), func(t *txn) error {
		top, err := t.folder(r.PathValue("id"))
		if err != nil {
			return err
		}
		ids := t.subtree(top.ID)
		holdsMore := len(ids) > 1 || len(t.column("SELECT id FROM files WHERE folder_id = ? LIMIT 1", top.ID)) > 0
		if holdsMore && !strings.EqualFold(r.URL.Query().Get("recursive"), "true") {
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
