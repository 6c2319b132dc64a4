package xlsx

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/extract/spreadsheet"
)

// runSize is about what a string or a run costs in memory, beside its text.
const runSize = 24

// text collects rich text, as shared strings, inline strings and comments hold it.
type text struct {
	runs []spreadsheet.Run
	font spreadsheet.Run
	size int
}

func (x *text) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "rPh": // a reading aid that repeats the text
		return container.ErrSkip
	case "r":
		x.font = spreadsheet.Run{}
	case "rPr":
		x.font.HasFont = true
	default:
		x.font.Mark = max(x.font.Mark, fontMark(e))
	}
	return nil
}

func (x *text) text(within, text string) error {
	if within != "t" {
		return nil
	}
	run := x.font
	run.Text = unescape(text)
	x.runs = append(x.runs, run)
	return x.count(len(text))
}

func (x *text) count(bytes int) error {
	x.size += bytes + runSize
	if x.size > 4*body.MaxTextSize {
		return body.ErrTooMuchText
	}
	return nil
}

// take gives the runs so far, or nil if they are blank.
func (x *text) take() []spreadsheet.Run {
	runs := x.runs
	x.runs = nil
	x.font = spreadsheet.Run{}
	if !slices.ContainsFunc(runs, func(run spreadsheet.Run) bool { return strings.TrimSpace(run.Text) != "" }) {
		return nil
	}
	return runs
}

// fontMark gives what one property of a font does to text.
func fontMark(e xml.StartElement) body.Mark {
	value := container.Attribute(e, "val")
	switch {
	case e.Name.Local == "strike" && (value == "" || spreadsheet.IsXMLTrue(value)):
		return body.Struck
	case e.Name.Local == "vertAlign" && value == "superscript":
		return body.Superscript
	case e.Name.Local == "vertAlign" && value == "subscript":
		return body.Subscript
	}
	return body.Plain
}

// unescape undoes _x000D_, which stands for a UTF-16 unit that XML cannot hold.
func unescape(text string) string {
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

func (b *book) readStrings(part string) error {
	var item text
	b.strings = nil
	return b.Walk(part, container.Visitor{Start: item.start, Text: item.text, End: func(name string) error {
		if name != "si" {
			return nil
		}
		b.strings = append(b.strings, item.take())
		return item.count(0)
	}})
}

func (b *book) readStyles(part string) error {
	// Excel allows some 65,000 styles, and a few hundred formats.
	const mostStyles, mostFormats = 1 << 20, 1 << 12
	formats := map[int]spreadsheet.NumberFormat{}
	var fonts []body.Mark
	b.styles = nil
	return b.Walk(part, container.Visitor{Start: func(e xml.StartElement) error {
		id := spreadsheet.CountOr(container.Attribute(e, "numFmtId"), 0)
		if len(b.styles) > mostStyles || len(fonts) > mostStyles {
			return body.ErrTooMuchText
		}
		switch e.Name.Local {
		case "cellStyleXfs", "dxfs", "extLst": // named and conditional styles, with fonts and formats of their own
			return container.ErrSkip
		case "numFmt":
			if len(formats) < mostFormats {
				formats[id] = spreadsheet.ParseNumberFormat(container.Attribute(e, "formatCode"))
			} else {
				b.Flaw(reading.PartlyRead, "it has more than %d number formats, so some cells show the stored number", mostFormats)
			}
		case "font":
			fonts = append(fonts, body.Plain)
		case "strike", "vertAlign":
			if last := len(fonts) - 1; last >= 0 {
				fonts[last] = max(fonts[last], fontMark(e))
			}
		case "xf":
			if _, isKnown := formats[id]; !isKnown {
				formats[id] = spreadsheet.ParseNumberFormat(spreadsheet.BuiltInNumberFormat(id))
			}
			style := spreadsheet.Style{Format: formats[id]}
			if font := spreadsheet.CountOr(container.Attribute(e, "fontId"), 0); font < len(fonts) {
				style.Mark = fonts[font]
			}
			b.styles = append(b.styles, style)
		}
		return nil
	}})
}
