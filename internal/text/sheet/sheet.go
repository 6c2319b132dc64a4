// Package sheet reads a CSV file of metadata, as spreadsheets really save it:
// a path or id column, and a column for each key.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/text/textfile"
)

const (
	maxSize = 64 << 20
	// maxPreamble is how many rows of titles and notes may stand above the header.
	maxPreamble = 20
)

// Row gives metadata to one file. An empty cell says nothing about its key.
type Row struct {
	Line     int
	ID, Path string
	Values   map[string]string
}

// Sheet is the rows that are not empty.
type Sheet struct {
	Keys []string
	Rows []Row
	// Notes are guesses that the user should know of.
	Notes []string
	// BadRows say why each row was left out.
	BadRows []error
}

// Read reads and checks a whole file.
func Read(path string) (Sheet, error) {
	sheet, err := ReadGoodRows(path)
	if err == nil && len(sheet.BadRows) > 0 {
		return Sheet{}, fmt.Errorf("%s: %w", path, sheet.BadRows[0])
	}
	return sheet, err
}

// ReadGoodRows is Read for a sheet in which a bad row costs only itself.
func ReadGoodRows(path string) (Sheet, error) {
	text, err := textfile.ReadFile(path, maxSize)
	if errors.Is(err, textfile.ErrBinary) {
		return Sheet{}, fmt.Errorf("%s is not a CSV file: save the sheet as CSV UTF-8", path)
	}
	if err != nil {
		return Sheet{}, err
	}
	sheet, err := parse(text)
	if err != nil {
		return Sheet{}, fmt.Errorf("%s: %w", path, err)
	}
	if text.Guessed {
		sheet.Notes = append(sheet.Notes, path+" is not UTF-8 and was read as Windows-1252: check the accents, or save it as CSV UTF-8")
	}
	return sheet, nil
}

func parse(text textfile.Text) (Sheet, error) {
	for _, separator := range ",;\t|" {
		reader := newRowReader(text, separator)
		for range maxPreamble {
			header, _, err := reader.read()
			if errors.Is(err, io.EOF) {
				break
			}
			tidy(header)
			if err == nil && len(header) > 1 && slices.ContainsFunc(header, namesTheFile) {
				return readRows(reader, header)
			}
		}
	}
	return Sheet{}, errors.New(`no header row with a "path" or "id" column and a column for each key, separated by commas, semicolons or tabs`)
}

func tidy(cells []string) {
	for i, cell := range cells {
		cells[i] = tidyCell(cell)
	}
}

func tidyCell(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' })
	switch {
	case len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("=+-@", rune(cell[1])):
		return cell[1:] // our own CSV output adds this quote, so that the cell is not run as a formula
	case len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) && strings.Count(cell, `"`) == 2:
		return cell[2 : len(cell)-1] // exports write ="007" to keep the leading zeros
	}
	return cell
}

func readRows(reader *rowReader, header []string) (Sheet, error) {
	columns, notes, err := readHeader(header)
	if err != nil {
		return Sheet{}, err
	}
	sheet := Sheet{Notes: notes}
	for _, column := range columns {
		if column.isKey {
			sheet.Keys = append(sheet.Keys, column.name)
		}
	}
	for {
		cells, line, err := reader.read()
		if errors.Is(err, io.EOF) {
			return sheet, nil
		}
		tidy(cells)
		if err == nil && (strings.Join(cells, "") == "" || slices.EqualFunc(cells, header, strings.EqualFold)) {
			continue
		}
		var row Row
		if err == nil {
			row, err = newRow(line, columns, cells)
		}
		if err != nil {
			sheet.BadRows = append(sheet.BadRows, fmt.Errorf("line %d: %w", line, err))
			continue
		}
		sheet.Rows = append(sheet.Rows, row)
	}
}

func newRow(line int, columns []column, cells []string) (Row, error) {
	row := Row{Line: line, Values: map[string]string{}}
	for i, cell := range cells {
		switch {
		case cell == "":
		case i >= len(columns) || columns[i].name == "":
			return Row{}, fmt.Errorf("column %d holds %.40q but has no header; a value with a separator in it needs quotes", i+1, cell)
		case columns[i].isKey:
			row.Values[columns[i].name] = cell
		case columns[i].name == idColumn:
			row.ID = cell
		default:
			row.Path = cell
		}
	}
	if row.ID == "" && row.Path == "" {
		return Row{}, errors.New("the row has values but no path or id")
	}
	return row, nil
}
