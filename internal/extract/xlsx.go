package extract

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// workbook holds what the sheets of a spreadsheet share.
type workbook struct {
	*archive
	strings []string
	// dateStyles marks the cell styles that show a number as a date.
	dateStyles []bool
	dayZero    time.Time
}

func readXLSX(a *archive) error {
	main, err := a.mainPart("xl/workbook.xml")
	if err != nil {
		return err
	}
	book := workbook{archive: a, dayZero: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if err := book.readShared(main); err != nil {
		return err
	}
	sheets, err := a.listedParts(main, "sheet")
	for i := 0; err == nil && i < len(sheets); i++ {
		var text textBuffer
		if err = book.readSheet(sheets[i], &text); err == nil {
			err = a.addPage(i+1, text.take())
		}
	}
	return err
}

func (b *workbook) readShared(main string) error {
	links, err := b.links(main)
	for _, l := range links {
		if err == nil && l.kind == "sharedStrings" {
			err = b.readStrings(l.target)
		}
		if err == nil && l.kind == "styles" {
			err = b.readStyles(l.target)
		}
	}
	if err != nil {
		return err
	}
	return b.walk(main, visitor{start: func(e xml.StartElement) error {
		if from1904, _ := strconv.ParseBool(attribute(e, "date1904")); from1904 {
			b.dayZero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return nil
	}})
}

func (b *workbook) readStrings(part string) error {
	var item textBuffer
	size, phonetic := 0, false
	return b.walk(part, visitor{
		start: func(e xml.StartElement) error {
			phonetic = phonetic || e.Name.Local == "rPh" // a reading aid that repeats the text
			return nil
		},
		text: func(within, data string) error {
			if within != "t" || phonetic {
				return nil
			}
			return item.write(data)
		},
		end: func(name string) error {
			if name == "si" {
				size += item.Len() + 16
				b.strings, phonetic = append(b.strings, item.take()), false
			}
			if size > 2*MaxTextSize {
				return errTooMuchText
			}
			return nil
		},
	})
}

func (b *workbook) readStyles(part string) error {
	literal := regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|\\.`)
	customDates, inCellStyles := map[int]bool{}, false
	return b.walk(part, visitor{
		start: func(e xml.StartElement) error {
			format, _ := strconv.Atoi(attribute(e, "numFmtId"))
			switch e.Name.Local {
			case "numFmt":
				customDates[format] = strings.ContainsAny(literal.ReplaceAllString(attribute(e, "formatCode"), ""), "dyhDYH")
			case "cellXfs":
				inCellStyles = true
			case "xf":
				if inCellStyles {
					b.dateStyles = append(b.dateStyles, customDates[format] || (format >= 14 && format <= 22))
				}
			}
			return nil
		},
		end: func(name string) error {
			inCellStyles = inCellStyles && name != "cellXfs"
			return nil
		},
	})
}

func (b *workbook) readSheet(sheet listedPart, text *textBuffer) error {
	if err := text.write(sheet.title); err != nil {
		return err
	}
	var kind, style string
	// Empty cells keep their tabs, so that a value stays under its heading.
	column, written, rowBreak := 0, 0, ""
	write := func(value string) error {
		if column > written && strings.TrimSpace(value) != "" {
			text.pending = rowBreak + strings.Repeat("\t", min(column-max(written, 1), maxGap))
			written, rowBreak = column, ""
		}
		return text.write(strings.ReplaceAll(value, "_x000D_", ""))
	}
	return b.walk(sheet.name, visitor{
		start: func(e xml.StartElement) error {
			switch e.Name.Local {
			case "row":
				column, written, rowBreak = 0, 0, "\n"
			case "c":
				kind, style, column = attribute(e, "t"), attribute(e, "s"), max(column+1, columnOf(attribute(e, "r")))
			}
			return nil
		},
		text: func(within, data string) error {
			switch within {
			case "v":
				return write(b.cellText(kind, style, data))
			case "t":
				return write(data)
			}
			return nil
		},
	})
}

// columnOf gives 28 for AB7.
func columnOf(reference string) (column int) {
	for _, letter := range strings.TrimRight(reference[:min(len(reference), 3)], "0123456789") {
		column = column*26 + int(letter-'A') + 1
	}
	return column
}

func (b *workbook) cellText(kind, style, value string) string {
	switch kind {
	case "s":
		if i, err := strconv.Atoi(value); err == nil && i >= 0 && i < len(b.strings) {
			return b.strings[i]
		}
	case "b":
		return strconv.FormatBool(value == "1")
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		if err != nil {
			break
		}
		if i, err := strconv.Atoi(style); err == nil && i >= 0 && i < len(b.dateStyles) && b.dateStyles[i] && number >= 0 && number < 3e6 {
			days, fraction := math.Modf(number)
			at := b.dayZero.AddDate(0, 0, int(days)).Add(time.Duration(math.Round(fraction*86400)) * time.Second)
			if days == 0 {
				return at.Format(time.TimeOnly)
			}
			return strings.TrimSuffix(at.Format(time.DateTime), " 00:00:00")
		}
		if strings.Contains(value, ".") { // a spreadsheet shows 15 digits: 0.1, not 0.10000000000000001
			return strconv.FormatFloat(number, 'g', 15, 64)
		}
	}
	return value
}
