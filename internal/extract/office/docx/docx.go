// Package docx reads Word documents, with their numbering, notes, forms and tracked changes.
package docx

import (
	"cmp"

	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/words"
)

// Kind says how a Word document is known and read.
func Kind() office.Kind {
	return office.Kind{Root: "document", UsualPart: "word/document.xml", Read: read}
}

// reader holds what the parts of a Word document share.
type reader struct {
	main      *office.Part
	styles    *styles
	numbering *numbering
	// notes are by the name of the element that refers to them.
	notes    map[string]*notes
	embedded map[string]bool
	// unreadPictures counts the pages that are only a picture.
	unreadPictures int
}

// read gives no page numbers: they depend on the layout, which the file does not hold.
func read(a *office.File, name string) error {
	main, err := a.LinkedPart(name)
	if err != nil {
		return err
	}
	d := &reader{main: main, styles: &styles{byID: map[string]style{}}, numbering: newNumbering(), embedded: map[string]bool{}}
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
	a.EndParagraph()
	switch {
	case d.unreadPictures == 1:
		a.Flaw(reading.PartlyRead, "a page is only a picture; %v", reading.ErrNeedsConvert)
	case d.unreadPictures > 1:
		a.Flaw(reading.PartlyRead, "%s only a picture; --convert reads pictures", words.CountAre(d.unreadPictures, "page"))
	}
	return a.Check()
}

// readLinked hands over the entries of a part whose root has the name of its kind.
func (d *reader) readLinked(kind string, add func(*office.Node) error) {
	for _, part := range d.main.Targets(kind) {
		d.main.ReadAside(part, func(part string) error { return d.main.WalkTrees(part, []string{kind}, add) })
	}
}

// margins writes the headers or the footers. Sections mostly repeat them, so each line comes once.
func (d *reader) margins(kind string) {
	seen := map[string]bool{}
	for _, name := range d.main.Targets(kind) {
		d.main.ReadAside(name, func(name string) error {
			part, linksErr := d.main.LinkedPart(name)
			var err error
			lines := part.LinesOf(func() { err = d.newStory(part).readPart(name) })
			part.NoteLines(kind, office.UnseenLines(seen, lines))
			return cmp.Or(linksErr, err)
		})
	}
}
