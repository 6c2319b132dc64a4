package local

import (
	"context"
	"path"
	"slices"
	"strings"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// FileQuery selects files by the first of ID, Path and FolderID that is set, or else by Rule.
type FileQuery struct {
	ID, Path, FolderID string
	Rule               uql.Rule
	// Skip and Take say which page of the selection is wanted.
	Skip, Take int
}

// Files gives a page of the selected files, and how many are selected in all.
func (s *Store) Files(ctx context.Context, q FileQuery) (page []*File, total int, err error) {
	err = s.view(ctx, func(t *txn) error {
		switch {
		case q.ID != "":
			page, total = pageOf(t.files("id = ?", q.ID), q)
		case q.Path != "":
			page, total = pageOf(t.filesAt(q.Path), q)
		case q.FolderID != "":
			// Only the rows of the page are read whole.
			var ids []string
			ids, total = pageOf(t.column("SELECT id FROM files WHERE folder_id = ? ORDER BY number", q.FolderID), q)
			page = t.filesAmong(ByID, ids)
		default:
			page, total = pageOf(s.matching(t, q.Rule), q)
		}
		return nil
	})
	return append([]*File{}, page...), total, err
}

func pageOf[T any](rows []T, q FileQuery) (page []T, total int) {
	start := min(q.Skip, len(rows))
	return rows[start:min(start+q.Take, len(rows))], len(rows)
}

func (t *txn) filesAt(filePath string) []*File {
	dir, key := path.Split(filePath)
	parent, err := t.folderAt(dir)
	if err != nil {
		return nil
	}
	return t.files("folder_id = ? AND key = ?", parent.ID, key)
}

// listings remembers the results of filters until the next write. Without it,
// every page of a listing would read every file.
type listings struct {
	mu         sync.Mutex
	generation int64
	all        []*File
	byFilter   map[string][]*File

	numbersGeneration int64
	numbers           map[string][]int64
}

func (s *Store) matching(t *txn, rule uql.Rule) []*File {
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
		l.byFilter = map[string][]*File{}
	}
	key := rule.String()
	if _, known := l.byFilter[key]; !known {
		if len(l.byFilter) >= maxFilters {
			clear(l.byFilter)
		}
		l.byFilter[key] = slices.DeleteFunc(slices.Clone(l.all), func(f *File) bool { return !rule.Matches(f.lookup) })
	}
	return l.byFilter[key]
}

// Column is a property by which files can be looked up.
type Column string

// The columns by which files can be looked up.
const (
	ByID     Column = "id"
	ByKey    Column = "key"
	ByTitle  Column = "title"
	ByFolder Column = "folder_id"
)

// IndexedFile is a file with its text and the outcome of reading it.
type IndexedFile struct {
	*File
	Object string             `json:"object"`
	State  string             `json:"ingestionState"`
	Chunks []chunk            `json:"chunks"`
	Note   *api.IngestionNote `json:"ingestionNote,omitempty"`
}

// IndexedFiles gives the files whose column has one of the values.
func (s *Store) IndexedFiles(ctx context.Context, column Column, values []string, includeFailed bool) ([]IndexedFile, error) {
	ended, err := s.endedReceivers(ctx)
	if err != nil {
		return nil, err
	}
	found := []IndexedFile{}
	err = s.view(ctx, func(t *txn) error {
		for _, f := range t.filesAmong(column, values) {
			if t.isCutOff(f, ended) {
				f.state = stateCutOff
				f.problem = problemCutOff
			}
			if includeFailed || !strings.HasPrefix(f.state, "FAILED") {
				found = append(found, IndexedFile{File: f, Object: "content", State: f.state, Chunks: t.chunks(f), Note: f.problem.note()})
			}
		}
		return nil
	})
	return found, err
}
