package local

import (
	"encoding/json"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// listings remembers the results of filters until the next write. Without it,
// every page of a listing would read every file.
type listings struct {
	mu         sync.Mutex
	generation int64
	all        []*file
	byFilter   map[string][]*file

	numbersGeneration int64
	numbers           map[string][]int64
}

func (s *Store) matching(t *txn, rule uql.Rule) []*file {
	const maxFilters = 200
	l := &s.listings
	l.mu.Lock()
	defer l.mu.Unlock()
	var generation int64
	t.one("SELECT generation FROM state", nil, &generation)
	if l.byFilter == nil || generation != l.generation {
		all := t.files("true")
		if t.err != nil {
			return nil
		}
		l.generation = generation
		l.all = all
		l.byFilter = map[string][]*file{}
	}
	key := rule.String()
	if _, known := l.byFilter[key]; !known {
		if len(l.byFilter) >= maxFilters {
			clear(l.byFilter)
		}
		l.byFilter[key] = slices.DeleteFunc(slices.Clone(l.all), func(f *file) bool { return !rule.Matches(f.lookup) })
	}
	return l.byFilter[key]
}

type filePage struct {
	Files []*file `json:"contentInfos"`
	Total int     `json:"totalCount"`
}

func (s *Store) fileInfos(r *http.Request) (page filePage, err error) {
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
	err = s.view(r.Context(), func(t *txn) error {
		if body.ParentID == "" {
			all := s.matching(t, rule)
			page.Total = len(all)
			page.Files, err = pageOf(all, body.window)
			return err
		}
		ids := t.column("SELECT id FROM files WHERE folder_id = ? ORDER BY number", body.ParentID)
		page.Total = len(ids)
		ids, err = pageOf(ids, body.window)
		page.Files = append([]*file{}, t.filesAmong("id", ids)...)
		return err
	})
	return page, err
}

// filesAmong gives the files whose column has one of the values.
func (t *txn) filesAmong(column string, values []string) []*file {
	encoded, _ := json.Marshal(values)
	return t.files(column+" IN (SELECT value FROM json_each(?))", string(encoded))
}

type fileInfo struct {
	Files []*file `json:"contentInfo"`
	Total int     `json:"totalCount"`
}

func (s *Store) fileInfo(r *http.Request) (info fileInfo, err error) {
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
	err = s.view(r.Context(), func(t *txn) error {
		var all []*file
		dir, key := path.Split(body.Path)
		switch {
		case body.ID != "":
			all = t.files("id = ?", body.ID)
		case body.Path != "":
			if parent, err := t.folderAt(dir); err == nil {
				all = t.files("folder_id = ? AND key = ?", parent.ID, key)
			}
		default:
			all = s.matching(t, rule)
		}
		info.Total = len(all)
		info.Files, err = pageOf(all, body.window)
		return err
	})
	return info, err
}

type indexedFile struct {
	*file
	Object string             `json:"object"`
	State  string             `json:"ingestionState"`
	Chunks []chunk            `json:"chunks"`
	Note   *api.IngestionNote `json:"ingestionNote,omitempty"`
}

func (s *Store) indexedFiles(r *http.Request) ([]indexedFile, error) {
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
	found := []indexedFile{}
	err = s.view(r.Context(), func(t *txn) error {
		for _, f := range t.filesAmong(column, values) {
			if body.IncludeFailed || !strings.HasPrefix(f.state, "FAILED") {
				found = append(found, indexedFile{file: f, Object: "content", State: f.state, Chunks: t.chunks(f), Note: f.problem.note()})
			}
		}
		return nil
	})
	return found, err
}

// readWhere reads the one form that is supported: a single equals or in on a single field.
func readWhere(where map[string]api.Metadata) (column string, values []string, err error) {
	columns := map[string]string{"id": "id", "key": "key", "title": "title", "ownerId": "folder_id"}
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

func (s *Store) updateFile(r *http.Request) (f *file, err error) {
	body, err := readBody[struct {
		Title    *string              `json:"title"`
		OwnerID  string               `json:"ownerId"`
		Metadata map[string]api.Value `json:"metadata"`
	}](r, "ownerType")
	if err != nil {
		return nil, err
	}
	err = s.update(r.Context(), func(t *txn) error {
		if f, err = t.file(r.PathValue("id")); err != nil {
			return err
		}
		if body.Title != nil {
			f.Title = nullable(*body.Title)
			if strings.TrimSpace(*body.Title) == "" {
				return badRequest("title must not be empty")
			}
		}
		if body.OwnerID != "" {
			if _, err := t.folder(body.OwnerID); err != nil {
				return err
			}
			f.OwnerID = body.OwnerID
		}
		f.merge(body.Metadata)
		f.UpdatedAt = now()
		t.save(f)
		f, err = t.file(f.ID)
		return err
	})
	return f, err
}

type deletedFile struct {
	ID        string `json:"id"`
	ContentID string `json:"contentId"`
}

func (s *Store) deleteFile(r *http.Request) (deletedFile, error) {
	id := r.PathValue("id")
	err := s.update(r.Context(), func(t *txn) error {
		f, err := t.file(id)
		if err != nil {
			return err
		}
		t.removeFile(f)
		return nil
	})
	return deletedFile{ID: id, ContentID: id}, err
}
