package sheet

import (
	"fmt"
	"strconv"
	"strings"
)

// The columns that name a row's file.
const (
	idColumn   = "id"
	pathColumn = "path"
)

// quotedKeyPrefix starts a heading such as meta."id", which names a key as a filter does.
const quotedKeyPrefix = "meta."

// Header gives the first row of a sheet with these keys. A key that would not
// read back as itself, such as id, is written as meta."id".
func Header(keys []string) []string {
	header := []string{idColumn, pathColumn}
	for _, key := range keys {
		_, looksQuoted := unquoteKey(key)
		if looksQuoted || namesTheFile(key) || tidyCell(key) != key || strings.Contains(key, "\r") {
			key = quotedKeyPrefix + strconv.Quote(key)
		}
		header = append(header, key)
	}
	return header
}

func unquoteKey(heading string) (key string, ok bool) {
	if !strings.HasPrefix(heading, quotedKeyPrefix+`"`) {
		return "", false
	}
	key, err := strconv.Unquote(heading[len(quotedKeyPrefix):])
	return key, err == nil && key != ""
}

func namesTheFile(heading string) bool {
	return strings.EqualFold(heading, pathColumn) || strings.EqualFold(heading, idColumn)
}

// column says what the cells under one heading hold. It is zero for an empty heading.
type column struct {
	name string
	// isKey is set for metadata. Otherwise the name is idColumn or pathColumn.
	isKey bool
}

func readHeader(header []string) (columns []column, notes []string, err error) {
	// Older versions of 'meta get' wrote a key named id or path as it is, after these two columns.
	exported := header[0] == idColumn && header[1] == pathColumn
	seen := map[column]bool{}
	for i, heading := range header {
		key, quoted := unquoteKey(heading)
		current := column{name: heading, isKey: heading != ""}
		switch {
		case quoted:
			current.name = key
		case namesTheFile(heading) && exported && i > 1:
			notes = append(notes, fmt.Sprintf("column %d is read as the metadata key %q, because the first two columns name the file", i+1, heading))
		case namesTheFile(heading):
			current = column{name: strings.ToLower(heading)}
		}
		if heading != "" && seen[current] {
			return nil, nil, repeatedColumn(current, heading)
		}
		seen[current] = true
		columns = append(columns, current)
	}
	return columns, notes, nil
}

func repeatedColumn(repeated column, heading string) error {
	if repeated.isKey {
		return fmt.Errorf("the column %q appears twice", heading)
	}
	return fmt.Errorf("the column %q appears twice: for a metadata key of that name, write %s%q", heading, quotedKeyPrefix, heading)
}
