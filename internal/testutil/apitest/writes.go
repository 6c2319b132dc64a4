package apitest

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"
)

// Writes is a Hook that carries out the simplest changes: to update, upload or
// delete a file, and to make a folder below another. It trusts the client's ids.
func (s *Server) Writes(w http.ResponseWriter, r Request) bool {
	var body struct {
		Title, OwnerID, ScopeID, ParentScopeID string
		Metadata                               object
		RelativePaths                          []string
		Input                                  struct{ Key string }
	}
	_ = json.Unmarshal([]byte(r.Body), &body)
	p := s.Platform
	p.mu.Lock()
	defer p.mu.Unlock()
	isNamed := func(f *File) bool { return f.ID == path.Base(r.Route) }
	var reply any
	switch {
	case strings.HasPrefix(r.Route, "PATCH /content/"):
		file := p.files[slices.IndexFunc(p.files, isNamed)]
		file.Title = cmp.Or(body.Title, file.Title)
		file.OwnerID = cmp.Or(body.OwnerID, file.OwnerID)
		maps.Copy(file.Metadata, body.Metadata)
		maps.Copy(file.Metadata, object{"folderId": file.OwnerID, "folderIdPath": p.byID[file.OwnerID].chain})
		reply = file
	case strings.HasPrefix(r.Route, "DELETE /content/"):
		p.files = slices.DeleteFunc(p.files, isNamed)
		reply = object{"id": path.Base(r.Route)}
	case r.Route == "POST /folder":
		reply = object{"createdFolders": []*Folder{p.addFolder(path.Join(p.byID[body.ParentScopeID].Path, body.RelativePaths[0]))}}
	case r.Route == "POST /content/upsert":
		isSame := func(f *File) bool { return f.OwnerID == body.ScopeID && f.Key == body.Input.Key }
		if !slices.ContainsFunc(p.files, isSame) {
			p.addFile(path.Join(p.byID[body.ScopeID].Path, body.Input.Key), "")
		}
		reply = struct {
			*File
			WriteURL string `json:"writeUrl"`
			ReadURL  string `json:"readUrl"`
		}{p.files[slices.IndexFunc(p.files, isSame)], s.URL + "/bytes", s.URL + "/bytes"}
	default:
		return r.Route == "PUT /bytes"
	}
	p.listings = nil
	_ = json.NewEncoder(w).Encode(reply)
	return true
}
