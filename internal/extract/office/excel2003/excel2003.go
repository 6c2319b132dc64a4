// Package excel2003 reads the XML format of Excel 2003, in which many systems still export.
package excel2003

import (
	"cmp"
	"encoding/xml"
	"io"
	"strconv"
	"strings"
	"time"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/extract/spreadsheet"
)

// Detect knows the format by its first element and its namespace.
func Detect(c reading.Clues) *reading.Format {
	if c.TextStarts("<") && strings.Contains(c.Text, "<workbook") && strings.Contains(c.Text, "urn:schemas-microsoft-com:office:spreadsheet") {
		return reading.Large(read)
	}
	return nil
}

// workbook is the state of one file that is being read.
type workbook struct {
	*reading.Reading
	styles  map[string]spreadsheet.Style
	styleID string
	grid    spreadsheet.Grid
	sheets  int
	// columnStyles are the styles of columns, for cells that name none.
	columnStyles       map[int]string
	rowStyle           string
	sheetMark, rowMark body.Mark
	column             int
	// hiddenSheets is known beforehand, since a sheet says so only after its cells.
	hiddenSheets map[int]bool
	cell         cell
	// fonts has a mark for each open element of a cell's or a comment's text.
	fonts []body.Mark
	runs  []spreadsheet.Run
}

type cell struct {
	kind, style, formula string
	merged               int
	runs                 []spreadsheet.Run
}

func read(r *reading.Reading, file *io.SectionReader) error {
	x := workbook{Reading: r, grid: spreadsheet.NewGrid(r.Body), styles: map[string]spreadsheet.Style{}, columnStyles: map[int]string{}, hiddenSheets: map[int]bool{}}
	err := r.Uncounted(func() error { return x.findHiddenSheets(io.NewSectionReader(file, 0, file.Size())) })
	if err != nil {
		return err
	}
	return container.WalkXML(r, file, container.Visitor{Start: x.start, Text: x.content, End: x.end})
}

func (x *workbook) findHiddenSheets(file io.Reader) error {
	sheet := 0
	return container.WalkXML(x.Reading, file, container.Visitor{
		Start: func(e xml.StartElement) error {
			if e.Name.Local == "Worksheet" {
				sheet++
			}
			return nil
		},
		Text: func(within, text string) error {
			if within == "Visible" && strings.Contains(text, "Hidden") {
				x.hiddenSheets[sheet] = true
			}
			return nil
		},
	})
}

func (x *workbook) start(e xml.StartElement) error {
	if len(x.fonts) > 0 {
		x.fonts = append(x.fonts, max(x.fonts[len(x.fonts)-1], markOf(e.Name.Local)))
		return nil
	}
	switch e.Name.Local {
	case "Style", "NumberFormat", "Font":
		x.readStyle(e)
	case "Worksheet":
		x.sheets++
		x.grid = spreadsheet.NewGrid(x.Body)
		x.column = 0
		x.columnStyles = map[int]string{}
		x.sheetMark = spreadsheet.HiddenIf(x.hiddenSheets[x.sheets])
		x.Page(x.sheets)
		spreadsheet.WriteName(x.Reading, container.Attribute(e, "Name"), x.hiddenSheets[x.sheets])
	case "Column":
		first := max(spreadsheet.CountOr(container.Attribute(e, "Index"), 0), x.column+1)
		x.column = first + spreadsheet.CountOr(container.Attribute(e, "Span"), 0)
		x.grid.MarkColumns(first, x.column, spreadsheet.HiddenIf(spreadsheet.IsXMLTrue(container.Attribute(e, "Hidden"))))
		for column := first; column <= min(x.column, body.MaxGap); column++ {
			x.columnStyles[column] = container.Attribute(e, "StyleID")
		}
	case "Row":
		x.column = 0
		x.rowStyle = container.Attribute(e, "StyleID")
		x.rowMark = max(x.sheetMark, spreadsheet.HiddenIf(spreadsheet.IsXMLTrue(container.Attribute(e, "Hidden"))))
		x.grid.StartRow()
	case "Cell":
		x.column = max(spreadsheet.CountOr(container.Attribute(e, "Index"), 0), x.column+1)
		x.cell = cell{style: container.Attribute(e, "StyleID"), formula: container.Attribute(e, "Formula"), merged: spreadsheet.CountOr(container.Attribute(e, "MergeAcross"), 0)}
	case "Data", "Comment":
		x.cell.kind = cmp.Or(container.Attribute(e, "Type"), x.cell.kind)
		x.fonts = append(x.fonts, body.Plain)
	}
	return nil
}

func (x *workbook) readStyle(e xml.StartElement) {
	style := x.styles[x.styleID]
	switch {
	case e.Name.Local == "Style":
		x.styleID = container.Attribute(e, "ID")
		style = x.styles[container.Attribute(e, "Parent")]
	case e.Name.Local == "NumberFormat":
		style.Format = spreadsheet.ParseNumberFormat(formatCode(container.Attribute(e, "Format")))
	case spreadsheet.IsXMLTrue(container.Attribute(e, "StrikeThrough")):
		style.Mark = body.Struck
	default:
		style.Mark = markOf(container.Attribute(e, "VerticalAlign"))
	}
	if x.styleID != "" {
		x.styles[x.styleID] = style
	}
}

func (x *workbook) content(_, text string) error {
	if len(x.fonts) > 0 {
		m := x.fonts[len(x.fonts)-1]
		x.runs = append(x.runs, spreadsheet.Run{Text: text, Mark: m, HasFont: m != body.Plain})
	}
	return nil
}

func (x *workbook) end(name string) error {
	if len(x.fonts) > 0 {
		x.fonts = x.fonts[:len(x.fonts)-1]
	}
	switch {
	case len(x.fonts) > 0:
	case name == "Data":
		x.cell.runs = x.runs
		x.runs = nil
	case name == "Comment":
		x.StartNote("comment")
		for _, run := range x.runs {
			x.Marked(run.Mark, run.Text)
		}
		x.EndNote()
		x.runs = nil
	case name == "Cell":
		x.writeCell()
		x.column += x.cell.merged
	case name == "Row":
		x.EndRow()
	}
	return nil
}

func (x *workbook) writeCell() {
	style := x.styles[cmp.Or(x.cell.style, x.rowStyle, x.columnStyles[x.column], "Default")]
	valueMark := max(x.rowMark, style.Mark)
	if len(x.cell.runs) == 0 {
		if x.cell.kind != "String" {
			x.grid.ValueCell(x.column, x.cell.formula, valueMark)
		}
		return
	}
	value := strings.TrimSpace(x.cell.runs[0].Text)
	switch x.cell.kind {
	case "Number":
		x.grid.NumberCell(x.column, value, style, x.rowMark, false)
	case "Boolean":
		x.grid.ValueCell(x.column, spreadsheet.Boolean(value), valueMark)
	case "DateTime":
		// Times and durations are stored as moments after the last day of 1899.
		at, err := time.Parse("2006-01-02T15:04:05", value)
		if err != nil || at.Year() > 1900 || style.Format == nil {
			x.grid.ValueCell(x.column, spreadsheet.ISODate(value), valueMark)
			return
		}
		days := at.Sub(time.Date(1899, 12, 31, 0, 0, 0, 0, time.UTC)).Seconds() / spreadsheet.SecondsInDay
		if days >= spreadsheet.FalseLeapDay {
			days++
		}
		x.grid.NumberCell(x.column, strconv.FormatFloat(days, 'f', -1, 64), style, x.rowMark, false)
	default:
		x.grid.TextCell(x.column, x.cell.runs, style, x.rowMark)
	}
}

func markOf(name string) body.Mark {
	switch name {
	case "S":
		return body.Struck
	case "Sup", "Superscript":
		return body.Superscript
	case "Sub", "Subscript":
		return body.Subscript
	}
	return body.Plain
}

// formatCode gives the code for a format that may have a name.
func formatCode(name string) string {
	switch name {
	case "General Number":
		return ""
	case "General Date", "Long Date", "Medium Date", "Short Date", "Long Time", "Medium Time", "Short Time":
		return "yyyy-mm-dd"
	case "Currency", "Standard": // the currency is that of whoever opens the file
		return "#,##0.00"
	case "Euro Currency":
		return "€#,##0.00"
	case "Fixed":
		return "0.00"
	case "Percent":
		return "0.00%"
	case "Scientific":
		return "0.00E+00"
	case "Yes/No", "True/False", "On/Off":
		yes, no, _ := strings.Cut(name, "/")
		return `"` + yes + `";"` + yes + `";"` + no + `"`
	}
	return name
}
