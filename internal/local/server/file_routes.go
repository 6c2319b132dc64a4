package server

import (
	"context"
	"net/http"
	"os"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

type filePage struct {
	Files []*local.File `json:"contentInfos"`
	Total int           `json:"totalCount"`
}

func (s routes) fileInfos(r *http.Request) (page filePage, err error) {
	body, err := readBody[struct {
		window
		ParentID string    `json:"parentId"`
		Filter   api.Value `json:"metadataFilter"`
	}](r)
	if err != nil {
		return page, err
	}
	if body.ParentID != "" && !body.Filter.Absent() {
		return page, badRequest("give parentId or metadataFilter, not both")
	}
	rule, err := readFilter(body.Filter)
	if err != nil {
		return page, err
	}
	skip, take, err := body.bounds()
	if err != nil {
		return page, err
	}
	page.Files, page.Total, err = s.store.Files(r.Context(), local.FileQuery{FolderID: body.ParentID, Rule: rule, Skip: skip, Take: take})
	return page, err
}

type fileInfo struct {
	Files []*local.File `json:"contentInfo"`
	Total int           `json:"totalCount"`
}

func (s routes) fileInfo(r *http.Request) (info fileInfo, err error) {
	body, err := readBody[struct {
		window
		ID     string    `json:"contentId"`
		Path   string    `json:"filePath"`
		Filter api.Value `json:"metadataFilter"`
	}](r, "chatId")
	if err != nil {
		return info, err
	}
	rule, err := readFilter(body.Filter)
	if err != nil {
		return info, err
	}
	skip, take, err := body.bounds()
	if err != nil {
		return info, err
	}
	info.Files, info.Total, err = s.store.Files(r.Context(), local.FileQuery{ID: body.ID, Path: body.Path, Rule: rule, Skip: skip, Take: take})
	return info, err
}

func (s routes) indexedFiles(r *http.Request) ([]local.IndexedFile, error) {
	body, err := readBody[struct {
		Where         map[string]api.Metadata `json:"where"`
		IncludeFailed bool                    `json:"includeFailedContent"`
	}](r, "chatId")
	if err != nil {
		return nil, err
	}
	column, values, err := readWhere(body.Where)
	if err != nil {
		return nil, err
	}
	return s.store.IndexedFiles(r.Context(), column, values, body.IncludeFailed)
}

// readWhere reads the one form that is supported: a single equals or in on a single field.
func readWhere(where map[string]api.Metadata) (column local.Column, values []string, err error) {
	columns := map[string]local.Column{"id": local.ByID, "key": local.ByKey, "title": local.ByTitle, "ownerId": local.ByFolder}
	tests := 0
	supported := len(where) == 1
	for field, test := range where {
		column = columns[field]
		for operator, operand := range test.All() {
			tests++
			if operator != "equals" && operator != "in" {
				supported = false
			}
			for _, value := range operand.Elements() {
				values = append(values, value.Text())
			}
		}
	}
	if !supported || column == "" || tests != 1 {
		return "", nil, unsupported(`"where" other than one equals or in on id, key, title or ownerId`)
	}
	return column, values, nil
}

func (s routes) updateFile(r *http.Request) (f *local.File, err error) {
	body, err := readBody[struct {
		Title    *string              `json:"title"`
		OwnerID  string               `json:"ownerId"`
		Metadata map[string]api.Value `json:"metadata"`
	}](r, "ownerType")
	if err != nil {
		return nil, err
	}
	return s.store.UpdateFile(r.Context(), r.PathValue("id"), local.FileChange{Title: body.Title, FolderID: body.OwnerID, Metadata: body.Metadata})
}

type deletedFile struct {
	ID        string `json:"id"`
	ContentID string `json:"contentId"`
}

func (s routes) deleteFile(r *http.Request) (deletedFile, error) {
	id := r.PathValue("id")
	err := s.store.DeleteFile(r.Context(), id)
	return deletedFile{ID: id, ContentID: id}, err
}

func (s routes) download(w http.ResponseWriter, r *http.Request) error {
	return sendBlob(w, r, r.PathValue("id"), s.store.OpenFile)
}

func sendBlob(w http.ResponseWriter, r *http.Request, id string, open func(context.Context, string) (*os.File, string, error)) error {
	blob, mimeType, err := open(r.Context(), id)
	if err != nil {
		return err
	}
	defer blob.Close()
	w.Header().Set("Content-Type", mimeType)
	w.Header().Set("Content-Disposition", "attachment")
	catcher := &errorCatcher{ResponseWriter: w}
	http.ServeContent(catcher, r, "", time.Time{}, blob)
	if catcher.status != 0 {
		return local.Refuse(catcher.status, "%s", http.StatusText(catcher.status))
	}
	return nil
}

func (s routes) reingest(r *http.Request) (f *local.File, err error) {
	body, err := readBody[struct {
		State string `json:"ingestionState"`
	}](r)
	if err != nil {
		return nil, err
	}
	const queued = "QUEUED"
	if body.State != queued {
		return nil, badRequest("ingestionState must be %s", queued)
	}
	return s.store.Reingest(r.Context(), r.PathValue("id"))
}
