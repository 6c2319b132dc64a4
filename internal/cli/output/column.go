package output

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/uql"
)

// The fields that a filter does not have, or reads in a way of its own.
const (
	nameField uql.Field = "name"
	pathField uql.Field = "path"
	idField   uql.Field = "id"
	typeField uql.Field = "type"
	linkField uql.Field = "link"
	pageField uql.Field = "page"
	textField uql.Field = "text"
	// noteField is a remark on a terminal, and cannot be asked for.
	noteField uql.Field = "note"
)

// Row is a folder, a file, or a hit with its file.
type Row struct {
	entry.Entry
	Hit *api.Hit
	// Link is set only if a column shows it.
	Link string
	Note string
}

// Column is a field to show or to sort by.
type Column struct {
	uql.Subject
	Heading string
	// dayOnly leaves out the time, to save room.
	dayOnly bool
}

// ParseColumn reads one field, and heads it as it was typed.
func ParseColumn(typed string, ofHits bool) (Column, error) {
	column := Column{Heading: strings.TrimSpace(typed)}
	column.Field = uql.Field(strings.ToLower(column.Heading))
	switch column.Field {
	case "uri":
		column.Field = idField
	case nameField, pathField, idField, typeField, linkField, uql.Size, uql.Created, uql.Updated:
	case pageField, textField:
		if !ofHits {
			return column, fmt.Errorf("only the hits of search have %s; for a metadata key, write meta.%[1]s", column.Heading)
		}
	case "":
		return column, errors.New("a field is empty")
	default:
		if !strings.ContainsAny(typed, ".(") {
			return column, fmt.Errorf("unknown field %.40q: use name, path, id, type, size, created, updated, link, or meta.%.40[1]s for a metadata key", column.Heading)
		}
		var err error
		column.Subject, err = uql.ParseSubject(column.Heading)
		return column, err
	}
	return column, nil
}

// ParseColumns reads fields that commas part. A comma in a quoted key parts nothing.
func ParseColumns(typed string, ofHits bool) (columns []Column, err error) {
	field := ""
	for part := range strings.SplitSeq(typed, ",") {
		field += part
		var column Column
		if column, err = ParseColumn(field, ofHits); err == nil {
			columns = append(columns, column)
			field = ""
		} else if !strings.ContainsAny(field, "\"'`") {
			break
		} else {
			field += ","
		}
	}
	return columns, err
}

// NewColumn heads a field as a table does that nobody has asked for by name.
func NewColumn(subject uql.Subject) Column {
	return Column{Subject: subject, Heading: strings.ToUpper(cmp.Or(string(subject.Field), strings.Join(subject.Path, ".")))}
}

func builtIn(field uql.Field) Column { return NewColumn(uql.Subject{Field: field}) }

// IsLink reports the column that needs Row.Link.
func (c Column) IsLink() bool { return c.Field == linkField }

// NeedsFile reports a column that a hit alone cannot fill.
func (c Column) NeedsFile() bool {
	return !slices.Contains([]uql.Field{nameField, idField, pageField, textField}, c.Field)
}

func (c Column) isName() bool { return c.Field == nameField || c.Field == pathField }

// Value gives a cell as a filter would see it, or nil.
func (c Column) Value(row Row) any {
	if hit := row.Hit; hit != nil {
		switch {
		case c.Field == textField:
			return hit.Text
		case c.Field == pageField && hit.StartPage > 0:
			return json.Number(strconv.Itoa(hit.StartPage))
		case c.Field == idField:
			return hit.ID
		case c.Field == nameField && row.File == nil:
			return hit.Name()
		case c.Field == pageField || row.File == nil:
			return nil
		}
	}
	text := ""
	switch {
	case c.Field == nameField:
		text = row.Name()
	case c.Field == pathField:
		text = row.Path()
	case c.Field == idField:
		text = row.ID()
	case c.Field == linkField:
		text = row.Link
	case c.Field == noteField:
		text = row.Note
	case row.File == nil:
		text = folderValue(row.Folder, c.Field)
	case c.Field == typeField:
		text, _ = row.File.Lookup(uql.Meta, "mimeType").(string)
	case c.Field == uql.Created || c.Field == uql.Updated:
		text, _ = c.Of(row.File.Lookup).(string)
	default:
		return c.Of(row.File.Lookup)
	}
	if text == "" {
		return nil
	}
	return text
}

// SortKey gives a row's place in the order of this column.
func (c Column) SortKey(row Row) uql.SortKey {
	value := c.Value(row)
	if text, _ := value.(string); text != "" && (c.isName() || c.As == uql.AsText) {
		return uql.TextSortKey(text)
	}
	return uql.NewSortKey(value)
}

func folderValue(folder entry.Folder, field uql.Field) string {
	switch field {
	case uql.Created:
		return folder.CreatedAt
	case uql.Updated:
		return folder.UpdatedAt
	}
	return ""
}

// exact gives a cell for a program: text as it is, and other values as JSON.
func (c Column) exact(row Row) string {
	switch value := c.Value(row).(type) {
	case nil:
		return ""
	case string:
		if c.As == uql.AsDate {
			return strings.TrimSuffix(value, "T00:00:00Z")
		}
		return value
	case json.Number:
		return string(value)
	default:
		return encode(value)
	}
}

// readable gives a cell for a person, escaped.
func (c Column) readable(row Row) string {
	text := c.exact(row)
	switch {
	case text == "":
	case c.Field == uql.Size:
		return Size(row.File.Size())
	case c.Field == uql.Created || c.Field == uql.Updated:
		text = Date(text)
		if c.dayOnly {
			text = head(text, len(time.DateOnly))
		}
	case c.Field == textField:
		text = oneLine(row.Hit.Parse().String())
	case c.isName() && row.File == nil && row.Hit == nil:
		text = strings.TrimSuffix(text, "/") + "/"
	case c.Field == uql.Meta && text[0] == '[':
		if list, isList := c.Value(row).([]any); isList {
			elements := make([]string, len(list))
			for i, element := range list {
				elements[i] = api.Value(encode(element)).Text()
			}
			text = strings.Join(elements, ", ")
		}
	}
	return layout.Escape(text)
}

// Chosen prints just the columns that were asked for. A text pipe gets tabs between the cells, and no heading.
func (p *Printer) Chosen(rows []Row, columns []Column, query string) {
	cells := func(cell func(Column) string) []string { return slices.Collect(mapped(slices.Values(columns), cell)) }
	switch {
	case p.ShowsTables():
		p.table(rows, columns, query, nil)
	case p.Format == Text:
		for _, row := range rows {
			p.Line(strings.Join(cells(func(c Column) string { return layout.Escape(c.exact(row)) }), "\t"))
		}
	case p.Format == CSV:
		p.CSVRow(cells(func(c Column) string { return c.Heading }))
		for _, row := range rows {
			p.CSVRow(cells(func(c Column) string { return c.exact(row) }))
		}
	default:
		records := Records[json.RawMessage]{p: p}
		for _, row := range rows {
			members := cells(func(c Column) string { return encode(c.Heading) + ":" + encode(c.Value(row)) })
			records.Add(json.RawMessage("{" + strings.Join(members, ",") + "}"))
		}
		records.Close()
	}
}
