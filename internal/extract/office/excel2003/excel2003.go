package extract

import (
	"cmp"
	"encoding/xml"
	"io"
	"strconv"
	"strings"
	"time"
)

// xmlSpreadsheetDetect knows the format by its first element and its namespace.
func xmlSpreadsheetDetect(c clues) *format {
	if c.TextStarts("<") && strings.Contains(c.Text, "<workbook") && strings.Contains(c.Text, "urn:schemas-microsoft-com:office:spreadsheet") {
		return large(readXMLSpreadsheet)
	}
	return nil
}

// xmlSpreadsheet reads the XML format of Excel 2003, in which many systems still export.
type xmlSpreadsheet struct {
	*reading
	styles  map[string]sheetStyle
	styleID string
	grid    sheetGrid
	sheets  int
	// columnStyles are the styles of columns, for cells that name none.
	columnStyles       map[int]string
	rowStyle           string
	sheetMark, rowMark mark
	column             int
	// hiddenSheets is known beforehand, since a sheet says so only after its cells.
	hiddenSheets map[int]bool
	cell         xmlSpreadsheetCell
	// fonts has a mark for each open element of a cell's or a comment's text.
	fonts []mark
	runs  []sheetRun
}

type xmlSpreadsheetCell struct {
	kind, style, formula string
	merged               int
	runs                 []sheetRun
}

func readXMLSpreadsheet(r *reading, file *io.SectionReader) error {
	x := xmlSpreadsheet{reading: r, grid: newSheetGrid(r.body), styles: map[string]sheetStyle{}, columnStyles: map[int]string{}, hiddenSheets: map[int]bool{}}
	err := r.uncounted(func() error { return x.findHiddenSheets(io.NewSectionReader(file, 0, file.Size())) })
	if err != nil {
		return err
	}
	return walkXML(r, file, visitor{start: x.start, text: x.content, end: x.end})
}

func (x *xmlSpreadsheet) findHiddenSheets(file io.Reader) error {
	sheet := 0
	return walkXML(x.reading, file, visitor{
		start: func(e xml.StartElement) error {
			if e.Name.Local == "Worksheet" {
				sheet++
			}
			return nil
		},
		text: func(within, text string) error {
			if within == "Visible" && strings.Contains(text, "Hidden") {
				x.hiddenSheets[sheet] = true
			}
			return nil
		},
	})
}

func (x *xmlSpreadsheet) start(e xml.StartElement) error {
	if len(x.fonts) > 0 {
		x.fonts = append(x.fonts, max(x.fonts[len(x.fonts)-1], xmlSpreadsheetMark(e.Name.Local)))
		return nil
	}
	switch e.Name.Local {
	case "Style", "NumberFormat", "Font":
		x.readStyle(e)
	case "Worksheet":
		x.sheets++
		x.grid = newSheetGrid(x.body)
		x.column = 0
		x.columnStyles = map[int]string{}
		x.sheetMark = hiddenIf(x.hiddenSheets[x.sheets])
		x.page(x.sheets)
		sheetName(x.reading, attribute(e, "Name"), x.hiddenSheets[x.sheets])
	case "Column":
		first := max(countOr(attribute(e, "Index"), 0), x.column+1)
		x.column = first + countOr(attribute(e, "Span"), 0)
		x.grid.markColumns(first, x.column, hiddenIf(isXMLTrue(attribute(e, "Hidden"))))
		for column := first; column <= min(x.column, maxGap); column++ {
			x.columnStyles[column] = attribute(e, "StyleID")
		}
	case "Row":
		x.column = 0
		x.rowStyle = attribute(e, "StyleID")
		x.rowMark = max(x.sheetMark, hiddenIf(isXMLTrue(attribute(e, "Hidden"))))
		x.grid.startRow()
	case "Cell":
		x.column = max(countOr(attribute(e, "Index"), 0), x.column+1)
		x.cell = xmlSpreadsheetCell{style: attribute(e, "StyleID"), formula: attribute(e, "Formula"), merged: countOr(attribute(e, "MergeAcross"), 0)}
	case "Data", "Comment":
		x.cell.kind = cmp.Or(attribute(e, "Type"), x.cell.kind)
		x.fonts = append(x.fonts, plain)
	}
	return nil
}

func (x *xmlSpreadsheet) readStyle(e xml.StartElement) {
	style := x.styles[x.styleID]
	switch {
	case e.Name.Local == "Style":
		x.styleID = attribute(e, "ID")
		style = x.styles[attribute(e, "Parent")]
	case e.Name.Local == "NumberFormat":
		style.format = parseNumberFormat(xmlSpreadsheetFormat(attribute(e, "Format")))
	case isXMLTrue(attribute(e, "StrikeThrough")):
		style.mark = struck
	default:
		style.mark = xmlSpreadsheetMark(attribute(e, "VerticalAlign"))
	}
	if x.styleID != "" {
		x.styles[x.styleID] = style
	}
}

func (x *xmlSpreadsheet) content(_, text string) error {
	if len(x.fonts) > 0 {
		m := x.fonts[len(x.fonts)-1]
		x.runs = append(x.runs, sheetRun{text: text, mark: m, hasFont: m != plain})
	}
	return nil
}

func (x *xmlSpreadsheet) end(name string) error {
	if len(x.fonts) > 0 {
		x.fonts = x.fonts[:len(x.fonts)-1]
	}
	switch {
	case len(x.fonts) > 0:
	case name == "Data":
		x.cell.runs = x.runs
		x.runs = nil
	case name == "Comment":
		x.startNote("comment")
		for _, run := range x.runs {
			x.marked(run.mark, run.text)
		}
		x.endNote()
		x.runs = nil
	case name == "Cell":
		x.writeCell()
		x.column += x.cell.merged
	case name == "Row":
		x.endRow()
	}
	return nil
}

func (x *xmlSpreadsheet) writeCell() {
	style := x.styles[cmp.Or(x.cell.style, x.rowStyle, x.columnStyles[x.column], "Default")]
	valueMark := max(x.rowMark, style.mark)
	if len(x.cell.runs) == 0 {
		if x.cell.kind != "String" {
			x.grid.valueCell(x.column, x.cell.formula, valueMark)
		}
		return
	}
	value := strings.TrimSpace(x.cell.runs[0].text)
	switch x.cell.kind {
	case "Number":
		x.grid.numberCell(x.column, value, style, x.rowMark, false)
	case "Boolean":
		x.grid.valueCell(x.column, sheetBoolean(value), valueMark)
	case "DateTime":
		// Times and durations are stored as moments after the last day of 1899.
		at, err := time.Parse("2006-01-02T15:04:05", value)
		if err != nil || at.Year() > 1900 || style.format == nil {
			x.grid.valueCell(x.column, isoDate(value), valueMark)
			return
		}
		days := at.Sub(time.Date(1899, 12, 31, 0, 0, 0, 0, time.UTC)).Seconds() / secondsInDay
		if days >= falseLeapDay {
			days++
		}
		x.grid.numberCell(x.column, strconv.FormatFloat(days, 'f', -1, 64), style, x.rowMark, false)
	default:
		x.grid.textCell(x.column, x.cell.runs, style, x.rowMark)
	}
}

func xmlSpreadsheetMark(name string) mark {
	switch name {
	case "S":
		return struck
	case "Sup", "Superscript":
		return superscript
	case "Sub", "Subscript":
		return subscript
	}
	return plain
}

// xmlSpreadsheetFormat gives the code for a format that may have a name.
func xmlSpreadsheetFormat(name string) string {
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
