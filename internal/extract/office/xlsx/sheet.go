package extract

import (
	"encoding/xml"
	"strconv"
	"strings"
)

// xlsxSheet reads the cells of one sheet, as they come.
type xlsxSheet struct {
	book *xlsxBook
	grid sheetGrid
	// mark and rowMark are hidden for a hidden sheet and row.
	mark, rowMark mark
	row, column   int
	cell          xlsxCell
	inline        xlsxText
	// sharedFormulas has the formulas that were filled into other cells, by their ids.
	sharedFormulas map[string]string
	// remarks are those that have not been written yet, by row.
	remarks []xlsxRemark
}

type xlsxCell struct {
	kind, formulaID string
	style           int
	value, formula  []byte
	hasValue        bool
}

func (s *xlsxSheet) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "col":
		s.grid.markColumns(countOr(attribute(e, "min"), 0), countOr(attribute(e, "max"), 0), hiddenIf(isXMLTrue(attribute(e, "hidden"))))
	case "row":
		s.row = countOr(attribute(e, "r"), s.row+1)
		s.column = 0
		s.rowMark = max(s.mark, hiddenIf(isXMLTrue(attribute(e, "hidden"))))
		s.writeRemarks(s.row - 1)
		s.grid.startRow()
	case "c":
		column, _ := xlsxPosition(attribute(e, "r"))
		s.column = max(s.column+1, column)
		s.cell = xlsxCell{kind: attribute(e, "t"), style: countOr(attribute(e, "s"), 0), value: s.cell.value[:0], formula: s.cell.formula[:0]}
	case "v":
		s.cell.hasValue = true
	case "f":
		s.cell.formulaID = attribute(e, "si")
	case "extLst", "customSheetViews":
		return errSkip
	default:
		return s.inline.start(e)
	}
	return nil
}

func (s *xlsxSheet) text(within, text string) error {
	switch within {
	case "v":
		s.cell.value = append(s.cell.value, text...)
	case "f":
		s.cell.formula = append(s.cell.formula, text...)
	case "oddHeader", "evenHeader", "firstHeader":
		s.book.note("header", xlsxMarginText(text))
	case "oddFooter", "evenFooter", "firstFooter":
		s.book.note("footer", xlsxMarginText(text))
	}
	return s.inline.text(within, text)
}

func (s *xlsxSheet) end(name string) error {
	switch name {
	case "c":
		s.writeCell()
	case "row":
		s.book.endRow()
	}
	return nil
}

func (s *xlsxSheet) writeCell() {
	var style sheetStyle
	if s.cell.style < len(s.book.styles) {
		style = s.book.styles[s.cell.style]
	}
	valueMark := max(s.rowMark, style.mark)
	value := strings.TrimSpace(string(s.cell.value))
	inline := s.inline.take()
	if s.cell.formulaID != "" && len(s.cell.formula) > 0 && value == "" {
		s.sharedFormulas[s.cell.formulaID] = "=" + string(s.cell.formula) + " filled from " + xlsxReference(s.column, s.row)
	}
	switch kind := s.cell.kind; {
	case inline != nil:
		s.grid.textCell(s.column, inline, style, s.rowMark)
	case value == "" && kind == "str" && s.cell.hasValue: // the formula's result is an empty text
	case value == "" && len(s.cell.formula) > 0:
		s.grid.valueCell(s.column, "="+string(s.cell.formula), valueMark)
	case value == "":
		s.grid.valueCell(s.column, s.sharedFormulas[s.cell.formulaID], valueMark)
	case kind == "s":
		s.grid.textCell(s.column, s.sharedString(value), style, s.rowMark)
	case kind == "str", kind == "inlineStr":
		s.grid.textCell(s.column, []sheetRun{{text: xlsxUnescape(value)}}, style, s.rowMark)
	case kind == "b":
		s.grid.valueCell(s.column, sheetBoolean(value), valueMark)
	case kind == "d":
		s.grid.valueCell(s.column, isoDate(value), valueMark)
	default: // a number, or an error such as #DIV/0!, which stays as it is
		s.grid.numberCell(s.column, value, style, s.rowMark, s.book.from1904)
	}
}

func (s *xlsxSheet) sharedString(index string) []sheetRun {
	if i := countOr(index, largestCount); i < len(s.book.strings) {
		return s.book.strings[i]
	}
	s.book.flaw(PartlyRead, "it is damaged: the text of some cells is missing")
	return nil
}

// xlsxPosition gives 28 and 7 for AB7, and 0 for what the reference lacks.
func xlsxPosition(reference string) (column, row int) {
	const mostLetters = 3
	i := 0
	for ; i < min(len(reference), mostLetters) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	return column, countOr(reference[i:], 0)
}

func xlsxReference(column, row int) string { return columnLetters(column) + strconv.Itoa(row) }

// xlsxMarginText takes the codes for fonts, places and page numbers out of a header or footer.
func xlsxMarginText(coded string) string {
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
	return xlsxUnescape(text.String())
}
