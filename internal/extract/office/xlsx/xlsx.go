// Package xlsx reads Excel workbooks, with a page for each sheet.
package xlsx

import (
	"encoding/xml"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/spreadsheet"
)

// Kind says how a workbook is known and read.
func Kind() office.Kind {
	return office.Kind{Root: "workbook", UsualPart: "xl/workbook.xml", Read: read}
}

// book holds what the sheets of a workbook share.
type book struct {
	*office.File
	strings  [][]spreadsheet.Run
	styles   []spreadsheet.Style
	from1904 bool
	// people gives the names of those who comment, by their ids.
	people map[string]string
}

type tab struct {
	name, part string
	isHidden   bool
}

func read(a *office.File, main string) error {
	book := book{File: a, people: map[string]string{}}
	tabs, err := book.readWorkbook(main)
	for i := 0; err == nil && i < len(tabs); i++ {
		a.Page(i + 1)
		spreadsheet.WriteName(a.Reading, tabs[i].name, tabs[i].isHidden)
		err = book.readSheet(tabs[i])
	}
	return err
}

func (b *book) readWorkbook(main string) ([]tab, error) {
	links, err := b.Links(main)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, l := range links {
		targets[l.ID] = l.Target
		if err := b.readShared(l); err != nil {
			return nil, err
		}
	}
	var tabs []tab
	err = b.Walk(main, container.Visitor{Start: func(e xml.StartElement) error {
		b.from1904 = b.from1904 || spreadsheet.IsXMLTrue(container.Attribute(e, "date1904"))
		if id := office.LinkID(e); e.Name.Local == "sheet" && id != "" {
			state := container.Attribute(e, "state")
			tabs = append(tabs, tab{unescape(container.Attribute(e, "name")), targets[id], state != "" && state != "visible"})
		}
		return nil
	}})
	return tabs, err
}

func (b *book) readShared(l office.Link) error {
	switch {
	case !b.Has(l.Target): // a cell that needs a missing string says so
	case l.Kind == "sharedStrings":
		return b.readStrings(l.Target)
	case l.Kind == "styles":
		return b.readStyles(l.Target)
	case l.Kind == "person":
		return b.Walk(l.Target, container.Visitor{Start: func(e xml.StartElement) error {
			b.people[container.Attribute(e, "id")] = container.Attribute(e, "displayName")
			return nil
		}})
	}
	return nil
}

func (b *book) readSheet(tab tab) error {
	part, err := b.LinkedPart(tab.part)
	if err != nil {
		return err
	}
	sheet := sheet{book: b, grid: spreadsheet.NewGrid(b.Body), mark: spreadsheet.HiddenIf(tab.isHidden), sharedFormulas: map[string]string{}}
	sheet.remarks = b.readRemarks(part)
	if err := b.Walk(tab.part, container.Visitor{Start: sheet.start, Text: sheet.text, End: sheet.end}); err != nil {
		return err
	}
	sheet.writeRemarks(spreadsheet.LargestCount)
	if tab.isHidden {
		b.StartNote("hidden")
		defer b.EndNote()
	}
	for _, l := range part.Linked {
		switch l.Kind {
		case "drawing":
			part.Follow(l.ID, b.ReadDrawing)
		case "package", "oleObject":
			part.Follow(l.ID, b.EmbedObject)
		}
	}
	return b.Check()
}
