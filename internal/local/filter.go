package local

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// allowedFiles gives a test for the files that match the rule, lie directly in one of
// the folders, and have one of the ids. A nil slice restricts nothing.
func (s *Store) allowedFiles(t *txn, rule uql.Rule, folderIDs, fileIDs []string) func(number int64) bool {
	var lists [][]int64
	if !rule.SelectsAll() {
		lists = append(lists, s.matchingNumbers(t, rule))
	}
	if folderIDs != nil {
		lists = append(lists, t.numbersAmong(ByFolder, folderIDs))
	}
	if fileIDs != nil {
		lists = append(lists, t.numbersAmong(ByID, fileIDs))
	}
	return func(number int64) bool {
		for _, list := range lists {
			if _, found := slices.BinarySearch(list, number); !found {
				return false
			}
		}
		return true
	}
}

// numbersAmong gives, in order, the numbers of the files whose column has one of the values.
func (t *txn) numbersAmong(column Column, values []string) (numbers []int64) {
	encoded, _ := json.Marshal(values)
	var number int64
	t.each("SELECT number FROM files WHERE "+string(column)+" IN (SELECT value FROM json_each(?))", []any{string(encoded)}, []any{&number}, func() {
		numbers = append(numbers, number)
	})
	slices.Sort(numbers)
	return numbers
}

// matchingNumbers gives, in order, the numbers of the files that match. The caller must not change them.
func (s *Store) matchingNumbers(t *txn, rule uql.Rule) []int64 {
	const maxFilters = 200
	l := &s.listings
	l.mu.Lock()
	defer l.mu.Unlock()
	var generation int64
	t.one("SELECT generation FROM state", nil, &generation)
	if l.numbers == nil || generation != l.numbersGeneration || len(l.numbers) >= maxFilters {
		l.numbersGeneration = generation
		l.numbers = map[string][]int64{}
	}
	key := rule.String()
	numbers, known := l.numbers[key]
	if !known {
		numbers = t.filter(rule)
	}
	if t.err == nil {
		l.numbers[key] = numbers
	}
	return numbers
}

// filter tests every file. Most of its time goes into fetching columns, so it fetches only those that the rule needs.
func (t *txn) filter(rule uql.Rule) (numbers []int64) {
	row := filterRow{t: t, folderPaths: map[string]any{}}
	needed := map[string]any{"number": &row.number}
	row.addColumns(needed, rule)
	columns := slices.Sorted(maps.Keys(needed))
	var dest []any
	for _, column := range columns {
		dest = append(dest, needed[column])
	}
	t.each("SELECT "+strings.Join(columns, ", ")+" FROM files ORDER BY number", nil, dest, func() {
		if rule.Matches(row.lookup) {
			numbers = append(numbers, row.number)
		}
	})
	return numbers
}

// filterRow is as much of a file as a filter looks at.
type filterRow struct {
	t                                       *txn
	number                                  int64
	id, folderID, key, title, url, mimeType string
	own, overlay                            string
	// folderPaths holds the folderIdPath of each folder that has been met.
	folderPaths map[string]any
}

// addColumns names the columns that lookup needs for a rule, each with its place in the row.
func (r *filterRow) addColumns(needed map[string]any, rule uql.Rule) {
	for _, member := range rule.Rules {
		r.addColumns(needed, member)
	}
	if len(rule.Path) == 0 {
		return
	}
	switch rule.Path[0] {
	case "contentId":
		needed["id"] = &r.id
	case "folderId", "folderIdPath":
		needed["folder_id"] = &r.folderID
	case "key":
		needed["key"] = &r.key
	case "mimeType":
		needed["mime_type"] = &r.mimeType
	case "title", "url":
		needed["key"] = &r.key
		needed["title"] = &r.title
		needed["url"] = &r.url
		fallthrough
	default:
		needed["metadata"] = &r.own
		needed["overlay"] = &r.overlay
	}
}

// lookup gives one key of what File.stamp would build, without building the rest.
func (r *filterRow) lookup(_ uql.Field, key string) any {
	switch key {
	case "companyId":
		return CompanyID
	case "contentId":
		return r.id
	case "folderId":
		return r.folderID
	case "folderIdPath":
		return r.folderPath()
	case "key":
		return r.key
	case "mimeType":
		return r.mimeType
	}
	for _, metadata := range [...]string{r.overlay, r.own} {
		if metadata == "" {
			continue
		}
		if value := api.Metadata(metadata).Get(key); !value.Absent() {
			return value.Decode()
		}
	}
	switch {
	case key == "title":
		return cmp.Or(r.title, r.key)
	case key == "url" && r.url != "":
		return r.url
	}
	return nil
}

func (r *filterRow) folderPath() any {
	path, known := r.folderPaths[r.folderID]
	if !known {
		if ids := r.t.lineage(r.folderID, "id"); len(ids) > 0 {
			path = api.PathScheme + strings.Join(ids, "/")
		}
		r.folderPaths[r.folderID] = path
	}
	return path
}
