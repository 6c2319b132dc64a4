package extract

import (
	"encoding/xml"
)

// xlsxDetect knows a workbook by its parts.
func xlsxDetect(c clues) *format {
	if c.HasPart("xl/", ".xml") {
		return officeFormat(readXLSX)
	}
	return nil
}

// xlsxBook holds what the sheets of a workbook share.
type xlsxBook struct {
	*officeFile
	strings  [][]sheetRun
	styles   []sheetStyle
	from1904 bool
	// people gives the names of those who comment, by their ids.
	people map[string]string
}

type xlsxTab struct {
	name, part string
	isHidden   bool
}

func readXLSX(a *officeFile) error {
	book := xlsxBook{officeFile: a, people: map[string]string{}}
	tabs, err := book.readWorkbook()
	for i := 0; err == nil && i < len(tabs); i++ {
		a.page(i + 1)
		sheetName(a.reading, tabs[i].name, tabs[i].isHidden)
		err = book.readSheet(tabs[i])
	}
	return err
}

func (b *xlsxBook) readWorkbook() ([]xlsxTab, error) {
	main, err := b.mainPart("xl/workbook.xml")
	if err != nil {
		return nil, err
	}
	links, err := b.links(main)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, l := range links {
		targets[l.id] = l.target
		if err := b.readShared(l); err != nil {
			return nil, err
		}
	}
	var tabs []xlsxTab
	err = b.walk(main, visitor{start: func(e xml.StartElement) error {
		b.from1904 = b.from1904 || isXMLTrue(attribute(e, "date1904"))
		if id := linkID(e); e.Name.Local == "sheet" && id != "" {
			state := attribute(e, "state")
			tabs = append(tabs, xlsxTab{xlsxUnescape(attribute(e, "name")), targets[id], state != "" && state != "visible"})
		}
		return nil
	}})
	return tabs, err
}

func (b *xlsxBook) readShared(l link) error {
	switch {
	case !b.has(l.target): // a cell that needs a missing string says so
	case l.kind == "sharedStrings":
		return b.readStrings(l.target)
	case l.kind == "styles":
		return b.readStyles(l.target)
	case l.kind == "person":
		return b.walk(l.target, visitor{start: func(e xml.StartElement) error {
			b.people[attribute(e, "id")] = attribute(e, "displayName")
			return nil
		}})
	}
	return nil
}

func (b *xlsxBook) readSheet(tab xlsxTab) error {
	part, err := b.officePart(tab.part)
	if err != nil {
		return err
	}
	sheet := xlsxSheet{book: b, grid: newSheetGrid(b.body), mark: hiddenIf(tab.isHidden), sharedFormulas: map[string]string{}}
	sheet.remarks = b.readRemarks(part)
	if err := b.walk(tab.part, visitor{start: sheet.start, text: sheet.text, end: sheet.end}); err != nil {
		return err
	}
	sheet.writeRemarks(largestCount)
	if tab.isHidden {
		b.startNote("hidden")
		defer b.endNote()
	}
	for _, l := range part.linked {
		switch l.kind {
		case "drawing":
			part.follow(l.id, b.readDrawing)
		case "package", "oleObject":
			part.follow(l.id, b.embedObject)
		}
	}
	return b.check()
}
