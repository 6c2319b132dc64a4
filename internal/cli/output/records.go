package output

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/text/layout"
)

// FormatError is a format that a command's results do not have.
type FormatError Format

func (e FormatError) Error() string {
	return fmt.Sprintf("this command has no -o %s: use text, json, jsonl or csv", string(e))
}

// Records prints values in the formats for machines. Every format is made from
// the value's JSON, and the columns name fields of that JSON.
type Records[T any] struct {
	p       *Printer
	columns []string
	count   int
}

// NewRecords fails if the format needs a field that is not among the columns.
func NewRecords[T any](p *Printer, columns ...string) (*Records[T], error) {
	if (p.Format == Paths && !slices.Contains(columns, "path")) || (p.Format == IDs && !slices.Contains(columns, "id")) {
		return nil, FormatError(p.Format)
	}
	return &Records[T]{p: p, columns: columns}, nil
}

// Add prints one value, unless the format is text or sources.
func (r *Records[T]) Add(value T) {
	if r.p.Format == Text || r.p.Format == Sources {
		return
	}
	encoded := encode(value)
	field := func(name string) string { return api.Metadata(encoded).Get(name).Text() }
	switch r.p.Format {
	case JSON:
		separator := ",\n"
		if r.count == 0 {
			separator = "[\n"
		}
		_, _ = r.p.out.WriteString(separator + "  " + encoded)
	case JSONL:
		r.p.Line(encoded)
	case CSV:
		if r.count == 0 {
			r.p.CSVRow(r.columns)
		}
		cells := make([]string, len(r.columns))
		for i, column := range r.columns {
			cells[i] = field(column)
		}
		r.p.CSVRow(cells)
	case Paths:
		r.p.Item(field("path"))
	case IDs:
		r.p.Item(field("id"))
	}
	r.count++
}

// Close ends the array, or prints the header of an empty table.
func (r *Records[T]) Close() {
	switch {
	case r.p.Format == JSON && r.count == 0:
		r.p.Line("[]")
	case r.p.Format == JSON:
		r.p.Line("\n]")
	case r.p.Format == CSV && r.count == 0:
		r.p.CSVRow(r.columns)
	}
}

// All prints values in a format for machines, or calls text.
func All[T any](p *Printer, values iter.Seq[T], columns []string, text func()) error {
	if p.Format == Text {
		text()
		return nil
	}
	records, err := NewRecords[T](p, columns...)
	if err != nil {
		return err
	}
	for value := range values {
		records.Add(value)
	}
	records.Close()
	return nil
}

// Table prints values, as aligned cells if the format is text.
func Table[T any](p *Printer, values []T, columns []string, cells func(T) []string) error {
	return All(p, slices.Values(values), columns, func() {
		rows := make([][]string, len(values))
		for i, value := range values {
			rows[i] = cells(value)
		}
		p.Columns(rows, nil)
	})
}

// Object prints one value as a line of JSON.
func Object[T any](p *Printer, value T) { p.Line(encode(value)) }

func encode[T any](value T) string {
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // cannot happen: these are our own types, and any raw JSON in them has been parsed
	}
	return escapeJSON(strings.TrimSuffix(data.String(), "\n"))
}

// Item prints a path or an id.
func (p *Printer) Item(text string) {
	switch {
	case text == "":
	case p.Null:
		_, _ = p.out.WriteString(text + "\x00")
	default:
		p.Line(layout.Escape(text))
	}
}

// CSVRow prints one row.
func (p *Printer) CSVRow(cells []string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = csvCell(cell)
		if p.Terminal {
			safe[i] = layout.EscapeBlock(safe[i])
		}
	}
	var row strings.Builder
	_ = csv.NewWriter(&row).WriteAll([][]string{safe}) // a write to memory cannot fail
	_, _ = p.out.WriteString(row.String())
}

func mapped[In, Out any](values iter.Seq[In], change func(In) Out) iter.Seq[Out] {
	return func(yield func(Out) bool) {
		for value := range values {
			if !yield(change(value)) {
				return
			}
		}
	}
}

// orNull gives nil for the zero value, which JSON then shows as null.
func orNull[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
