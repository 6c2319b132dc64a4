package xlsx

import (
	"encoding/xml"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/extract/spreadsheet"
)

// sheet reads the cells of one sheet, as they come.
type sheet struct {
	book *book
	grid spreadsheet.Grid
	// mark and rowMark are hidden for a hidden sheet and row.
	mark, rowMark body.Mark
	row, column   int
	cell          cell
	inline        text
	// sharedFormulas has the formulas that were filled into other cells, by their ids.
	sharedFormulas map[string]string
	// remarks are those that have not been written yet, by row.
	remarks []remark
}

type cell struct {
	kind, formulaID string
	style           int
	value, formula  []byte
	hasValue        bool
}

func (s *sheet) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "col":
		s.grid.MarkColumns(spreadsheet.CountOr(container.Attribute(e, "min"), 0), spreadsheet.CountOr(container.Attribute(e, "max"), 0), spreadsheet.HiddenIf(spreadsheet.IsXMLTrue(container.Attribute(e, "hidden"))))
	case "row":
		s.row = spreadsheet.CountOr(container.Attribute(e, "r"), s.row+1)
		s.column = 0
		s.rowMark = max(s.mark, spreadsheet.HiddenIf(spreadsheet.IsXMLTrue(container.Attribute(e, "hidden"))))
		s.writeRemarks(s.row - 1)
		s.grid.StartRow()
	case "c":
		column, _ := position(container.Attribute(e, "r"))
		s.column = max(s.column+1, column)
		s.cell = cell{kind: container.Attribute(e, "t"), style: spreadsheet.CountOr(container.Attribute(e, "s"), 0), value: s.cell.value[:0], formula: s.cell.formula[:0]}
	case "v":
		s.cell.hasValue = true
	case "f":
		s.cell.formulaID = container.Attribute(e, "si")
	case "extLst", "customSheetViews":
		return container.ErrSkip
	default:
		return s.inline.start(e)
	}
	return nil
}

func (s *sheet) text(within, text string) error {
	switch within {
	case "v":
		s.cell.value = append(s.cell.value, text...)
	case "f":
		s.cell.formula = append(s.cell.formula, text...)
	case "oddHeader", "evenHeader", "firstHeader":
		s.book.Note("header", marginText(text))
	case "oddFooter", "evenFooter", "firstFooter":
		s.book.Note("footer", marginText(text))
	}
	return s.inline.text(within, text)
}

func (s *sheet) end(name string) error {
	switch name {
	case "c":
		s.writeCell()
	case "row":
		s.book.EndRow()
	}
	return nil
}

func (s *sheet) writeCell() {
	var style spreadsheet.Style
	if s.cell.style < len(s.book.styles) {
		style = s.book.styles[s.cell.style]
	}
	valueMark := max(s.rowMark, style.Mark)
	value := strings.TrimSpace(string(s.cell.value))
	inline := s.inline.take()
	if s.cell.formulaID != "" && len(s.cell.formula) > 0 && value == "" {
		s.sharedFormulas[s.cell.formulaID] = "=" + string(s.cell.formula) + " filled from " + reference(s.column, s.row)
	}
	switch kind := s.cell.kind; {
	case inline != nil:
		s.grid.TextCell(s.column, inline, style, s.rowMark)
	case value == "" && kind == "str" && s.cell.hasValue: // the formula's result is an empty text
	case value == "" && len(s.cell.formula) > 0:
		s.grid.ValueCell(s.column, "="+string(s.cell.formula), valueMark)
	case value == "":
		s.grid.ValueCell(s.column, s.sharedFormulas[s.cell.formulaID], valueMark)
	case kind == "s":
		s.grid.TextCell(s.column, s.sharedString(value), style, s.rowMark)
	case kind == "str", kind == "inlineStr":
		s.grid.TextCell(s.column, []spreadsheet.Run{{Text: unescape(value)}}, style, s.rowMark)
	case kind == "b":
		s.grid.ValueCell(s.column, spreadsheet.Boolean(value), valueMark)
	case kind == "d":
		s.grid.ValueCell(s.column, spreadsheet.ISODate(value), valueMark)
	default: // a number, or an error such as #DIV/0!, which stays as it is
		s.grid.NumberCell(s.column, value, style, s.rowMark, s.book.from1904)
	}
}

func (s *sheet) sharedString(index string) []spreadsheet.Run {
	if i := spreadsheet.CountOr(index, spreadsheet.LargestCount); i < len(s.book.strings) {
		return s.book.strings[i]
	}
	s.book.Flaw(reading.PartlyRead, "it is damaged: the text of some cells is missing")
	return nil
}

// position gives 28 and 7 for AB7, and 0 for what the reference lacks.
func position(reference string) (column, row int) {
	const mostLetters = 3
	i := 0
	for ; i < min(len(reference), mostLetters) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	return column, spreadsheet.CountOr(reference[i:], 0)
}

func reference(column, row int) string { return spreadsheet.ColumnLetters(column) + strconv.Itoa(row) }

// marginText takes the codes for fonts, places and page numbers out of a header or footer.
func marginText(coded string) string {
	const colour = len("KFF0000")
	var text strings.Builder
	for coded != "" {
		before, code, _ := strings.Cut(coded, "&")
		text.WriteString(before)
		switch {
		case code == "":
			coded = ""
		case code[0] == '"':
			_, coded, _ = strings.Cut(code[1:], `"`)
		case code[0] == 'K':
			coded = code[min(colour, len(code)):]
		case code[0] >= '0' && code[0] <= '9':
			coded = strings.TrimLeft(code, "0123456789")
		case code[0] == '&':
			text.WriteByte('&')
			coded = code[1:]
		default:
			if strings.ContainsAny(code[:1], "LCR") {
				text.WriteByte(' ')
			}
			coded = code[1:]
		}
	}
	if strings.TrimSpace(text.String()) == "Page" { // all that is left of the default footer
		return ""
	}
	return unescape(text.String())
}
