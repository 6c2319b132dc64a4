package extract

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

// xlsxRunSize is about what a string or a run costs in memory, beside its text.
const xlsxRunSize = 24

// xlsxText collects rich text, as shared strings, inline strings and comments hold it.
type xlsxText struct {
	runs []sheetRun
	font sheetRun
	size int
}

func (x *xlsxText) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "rPh": // a reading aid that repeats the text
		return errSkip
	case "r":
		x.font = sheetRun{}
	case "rPr":
		x.font.hasFont = true
	default:
		x.font.mark = max(x.font.mark, xlsxFontMark(e))
	}
	return nil
}

func (x *xlsxText) text(within, text string) error {
	if within != "t" {
		return nil
	}
	run := x.font
	run.text = xlsxUnescape(text)
	x.runs = append(x.runs, run)
	return x.count(len(text))
}

func (x *xlsxText) count(bytes int) error {
	x.size += bytes + xlsxRunSize
	if x.size > 4*MaxTextSize {
		return errTooMuchText
	}
	return nil
}

// take gives the runs so far, or nil if they are blank.
func (x *xlsxText) take() []sheetRun {
	runs := x.runs
	x.runs = nil
	x.font = sheetRun{}
	if !slices.ContainsFunc(runs, func(run sheetRun) bool { return strings.TrimSpace(run.text) != "" }) {
		return nil
	}
	return runs
}

// xlsxFontMark gives what one property of a font does to text.
func xlsxFontMark(e xml.StartElement) mark {
	value := attribute(e, "val")
	switch {
	case e.Name.Local == "strike" && (value == "" || isXMLTrue(value)):
		return struck
	case e.Name.Local == "vertAlign" && value == "superscript":
		return superscript
	case e.Name.Local == "vertAlign" && value == "subscript":
		return subscript
	}
	return plain
}

// xlsxUnescape undoes _x000D_, which stands for a UTF-16 unit that XML cannot hold.
func xlsxUnescape(text string) string {
	const length = len("_x000D_")
	if !strings.Contains(text, "_x") {
		return text
	}
	var units []uint16
	runes := []rune(text)
	for i := 0; i < len(runes); i++ {
		if rest := runes[i:]; len(rest) >= length && rest[0] == '_' && rest[1] == 'x' && rest[length-1] == '_' {
			if unit, err := strconv.ParseUint(string(rest[2:length-1]), 16, 16); err == nil {
				units = append(units, uint16(unit))
				i += length - 1
				continue
			}
		}
		units = utf16.AppendRune(units, runes[i])
	}
	return string(utf16.Decode(units))
}

func (b *xlsxBook) readStrings(part string) error {
	var item xlsxText
	b.strings = nil
	return b.walk(part, visitor{start: item.start, text: item.text, end: func(name string) error {
		if name != "si" {
			return nil
		}
		b.strings = append(b.strings, item.take())
		return item.count(0)
	}})
}

func (b *xlsxBook) readStyles(part string) error {
	// Excel allows some 65,000 styles, and a few hundred formats.
	const mostStyles, mostFormats = 1 << 20, 1 << 12
	formats := map[int]numberFormat{}
	var fonts []mark
	b.styles = nil
	return b.walk(part, visitor{start: func(e xml.StartElement) error {
		id := countOr(attribute(e, "numFmtId"), 0)
		if len(b.styles) > mostStyles || len(fonts) > mostStyles {
			return errTooMuchText
		}
		switch e.Name.Local {
		case "cellStyleXfs", "dxfs", "extLst": // named and conditional styles, with fonts and formats of their own
			return errSkip
		case "numFmt":
			if len(formats) < mostFormats {
				formats[id] = parseNumberFormat(attribute(e, "formatCode"))
			} else {
				b.flaw(PartlyRead, "it has more than %d number formats, so some cells show the stored number", mostFormats)
			}
		case "font":
			fonts = append(fonts, plain)
		case "strike", "vertAlign":
			if last := len(fonts) - 1; last >= 0 {
				fonts[last] = max(fonts[last], xlsxFontMark(e))
			}
		case "xf":
			if _, isKnown := formats[id]; !isKnown {
				formats[id] = parseNumberFormat(builtInNumberFormat(id))
			}
			style := sheetStyle{format: formats[id]}
			if font := countOr(attribute(e, "fontId"), 0); font < len(fonts) {
				style.mark = fonts[font]
			}
			b.styles = append(b.styles, style)
		}
		return nil
	}})
}
