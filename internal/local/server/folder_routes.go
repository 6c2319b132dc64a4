package server

import (
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

func (s routes) folderInfo(r *http.Request) (local.Folder, error) {
	return s.store.Folder(r.Context(), r.URL.Query().Get("scopeId"), r.URL.Query().Get("folderPath"))
}

type folderPage struct {
	Folders []local.Folder `json:"folderInfos"`
	Total   int            `json:"totalCount"`
}

func (s routes) folderInfos(r *http.Request) (page folderPage, err error) {
	w, err := queryWindow(r)
	if err != nil {
		return page, err
	}
	all, err := s.store.Folders(r.Context(), r.URL.Query().Get("parentId"))
	if err != nil {
		return page, err
	}
	page.Total = len(all)
	page.Folders, err = pageOf(all, w)
	return page, err
}

type folderPath struct {
	Path string `json:"folderPath"`
}

func (s routes) folderPath(r *http.Request) (reply folderPath, err error) {
	reply.Path, err = s.store.FolderPath(r.Context(), r.PathValue("id"))
	return reply, err
}

type createdFolders struct {
	Folders []local.Folder `json:"createdFolders"`
}

func (s routes) createFolders(r *http.Request) (reply createdFolders, err error) {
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
	reply.Folders, err = s.store.CreateFolders(r.Context(), body.ParentID, slices.Concat(body.Paths, body.RelativePaths))
	return reply, err
}

func (s routes) updateFolder(r *http.Request) (f local.Folder, err error) {
	body, err := readBody[struct {
		Name     *string   `json:"name"`
		ParentID api.Value `json:"parentId"`
	}](r, "scopeId")
	if err != nil {
		return f, err
	}
	var parentID *string
	if body.ParentID != "" { // a null moves the folder to the top level
		parentID = new(body.ParentID.Text())
	}
	return s.store.UpdateFolder(r.Context(), r.PathValue("id"), body.Name, parentID)
}

func (s routes) configureFolder(r *http.Request) (f local.Folder, err error) {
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
	return s.store.ConfigureFolder(r.Context(), body.ID, body.Path, body.Config, body.Recursive)
}

// deleteFolder reports a folder that is not empty inside a 200, as the platform can.
func (s routes) deleteFolder(r *http.Request) (local.DeletedFolders, error) {
	return s.store.DeleteFolder(r.Context(), r.PathValue("id"), strings.EqualFold(r.URL.Query().Get("recursive"), "true"))
}
