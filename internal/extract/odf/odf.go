// Package odf reads OpenDocument texts, spreadsheets and presentations, zipped or as flat XML.
package odf

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"path"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
)

// Detect knows OpenDocument as a zip and as flat XML.
func Detect(c reading.Clues) *reading.Format {
	hasContent := c.HasPart("content.xml", "") || c.HasPart("encrypted-package", "")
	switch {
	case hasContent && (c.HasPart("mimetype", "") || c.HasPart("meta-inf/manifest.xml", "")):
		return container.ZipFormat(readZipped)
	case c.TextStarts("<") && strings.Contains(c.Text, "<office:document"):
		return reading.Large(readFlat)
	}
	return nil
}

// document reads OpenDocument text, spreadsheets, presentations and charts, which share their elements.
type document struct {
	*reading.Reading
	// zip is nil for flat XML. folder is that of an embedded object.
	zip    *container.Archive
	folder string
	// objectDepth is 0 for the document itself.
	objectDepth int
	// kind is the element of the body, such as "spreadsheet".
	kind   string
	styles styles
	lists  lists
	// controls are the fields of forms, by their ids.
	controls map[string]*node
	// masters holds headers and footers, which have automatic styles of their own.
	masters      *node
	masterStyles styles
	// unwrittenMasters has, by name, those that no sheet or slide has used yet.
	unwrittenMasters map[string]*node
	// declaredMargins are the headers and footers of slides, which come before the first one.
	declaredMargins []*node
	tables          []*table
	pageCount       int
	hasPicture      bool
	// floating has the frames that wait for the end of their paragraph.
	floating []float
}

func newDocument(r *reading.Reading) *document {
	return &document{Reading: r, styles: newStyles(), lists: newLists(), controls: map[string]*node{}, masters: &node{}, unwrittenMasters: map[string]*node{}}
}

func readZipped(a *container.Archive) error {
	const manifest = "META-INF/manifest.xml"
	if a.Has(manifest) {
		data, err := a.Bytes(manifest)
		if err != nil {
			return err
		}
		if bytes.Contains(data, []byte(":encryption-data")) {
			return errors.New("it is encrypted")
		}
	}
	d := newDocument(a.Reading)
	d.zip = a
	return d.readParts()
}

func readFlat(r *reading.Reading, file *io.SectionReader) error {
	d := newDocument(r)
	if err := container.WalkXML(r, file, d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

func (d *document) readParts() error {
	if styles := path.Join(d.folder, "styles.xml"); d.zip.Has(styles) {
		if err := d.zip.Walk(styles, d.visitor()); err != nil {
			return err
		}
	}
	if err := d.zip.Walk(path.Join(d.folder, "content.xml"), d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

func (d *document) finish() error {
	if d.objectDepth > 0 {
		return d.Check()
	}
	if d.hasPicture && d.IsEmpty() {
		d.Flaw(reading.PartlyRead, "it holds only pictures")
	}
	if d.kind == "text" {
		for _, master := range d.masters.children {
			d.writeMargins(master)
		}
	}
	d.EndParagraph()
	return d.Check()
}

// enter begins an element that only holds others, and reports whether n is one.
func (d *document) enter(n *node) bool {
	switch n.name {
	case "text", "spreadsheet", "presentation", "drawing":
		d.kind = cmp.Or(d.kind, n.name)
	case "table":
		d.startTable(n)
	case "document", "document-content", "document-styles", "body", "table-row-group", "table-rows", "table-header-rows":
	default:
		return false
	}
	return true
}

func (d *document) leave(name string) {
	if name == "table" {
		d.endTable()
	}
}

// nextPage starts a sheet or a slide. One of an embedded object stays on the page that it lies on.
func (d *document) nextPage() {
	d.pageCount++
	if d.objectDepth == 0 {
		d.Page(d.pageCount)
	}
	d.EndParagraph()
}

// writeObject reads an embedded chart, formula or document.
func (d *document) writeObject(n *node, m body.Mark) {
	name := path.Join(d.folder, n.attribute("href"))
	inner := newDocument(d.Reading)
	inner.zip = d.zip
	inner.folder = name
	inner.objectDepth = d.objectDepth + 1
	if m == body.Hidden {
		d.StartNote("hidden")
		defer d.EndNote()
	}
	var err error
	switch {
	case inner.objectDepth > reading.MaxDepth:
		d.Flaw(reading.PartlyRead, "an object is not read: it lies deeper than the limit of %d levels", reading.MaxDepth)
	case n.name == "object" && n.attribute("href") == "":
		inner.writeChildren(n, body.Plain)
	case d.zip != nil && d.zip.Has(path.Join(name, "content.xml")):
		openBefore := d.OpenCount()
		err = inner.readParts()
		d.CloseDownTo(openBefore)
	case d.zip != nil && d.zip.Has(name):
		err = d.zip.EmbedObject(name)
	default:
		d.Flaw(reading.PartlyRead, "an embedded or linked object is not read")
	}
	if err != nil {
		d.Flaw(reading.PartlyRead, "%s is not read: %v", name, err)
	}
}
