package extract

import (
	"cmp"
)

// docxDetect knows a Word document by its parts.
func docxDetect(c clues) *format {
	if c.HasPart("word/", ".xml") {
		return officeFormat(readDOCX)
	}
	return nil
}

// docxReader holds what the parts of a Word document share.
type docxReader struct {
	main      *officePart
	styles    *docxStyles
	numbering *docxNumbering
	// notes are by the name of the element that refers to them.
	notes    map[string]*docxNotes
	embedded map[string]bool
	// unreadPictures counts the pages that are only a picture.
	unreadPictures int
}

// readDOCX gives no page numbers: they depend on the layout, which the file does not hold.
func readDOCX(a *officeFile) error {
	name, err := a.mainPart("word/document.xml")
	if err != nil {
		return err
	}
	main, err := a.officePart(name)
	if err != nil {
		return err
	}
	d := &docxReader{main: main, styles: &docxStyles{byID: map[string]docxStyle{}}, numbering: newDOCXNumbering(), embedded: map[string]bool{}}
	d.readLinked("styles", d.styles.add)
	d.readLinked("numbering", d.numbering.add)
	d.loadNotes()

	story := d.newStory(main)
	story.isBody = true
	if err := story.readPart(name); err != nil {
		return err
	}
	story.endSheet()
	d.unreferencedNotes()
	d.margins("header")
	d.margins("footer")
	a.endParagraph()
	switch {
	case d.unreadPictures == 1:
		a.flaw(PartlyRead, "a page is only a picture; %v", ErrNeedsConvert)
	case d.unreadPictures > 1:
		a.flaw(PartlyRead, "%d pages are only pictures; --convert reads them", d.unreadPictures)
	}
	return a.check()
}

// readLinked hands over the entries of a part whose root has the name of its kind.
func (d *docxReader) readLinked(kind string, add func(*officeNode) error) {
	for _, part := range d.main.targets(kind) {
		d.main.readAside(part, func(part string) error { return d.main.walkTrees(part, []string{kind}, add) })
	}
}

// margins writes the headers or the footers. Sections mostly repeat them, so each line comes once.
func (d *docxReader) margins(kind string) {
	seen := map[string]bool{}
	for _, name := range d.main.targets(kind) {
		d.main.readAside(name, func(name string) error {
			part, linksErr := d.main.officePart(name)
			var err error
			lines := part.linesOf(func() { err = d.newStory(part).readPart(name) })
			part.noteLines(kind, unseenLines(seen, lines))
			return cmp.Or(linksErr, err)
		})
	}
}
