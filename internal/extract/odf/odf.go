package extract

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"path"
	"strings"
)

// odfDetect knows OpenDocument as a zip and as flat XML.
func odfDetect(c clues) *format {
	hasContent := c.HasPart("content.xml", "") || c.HasPart("encrypted-package", "")
	switch {
	case hasContent && (c.HasPart("mimetype", "") || c.HasPart("meta-inf/manifest.xml", "")):
		return zippedXML(readODF)
	case c.TextStarts("<") && strings.Contains(c.Text, "<office:document"):
		return large(readFlatODF)
	}
	return nil
}

// odfDocument reads OpenDocument text, spreadsheets, presentations and charts, which share their elements.
type odfDocument struct {
	*reading
	// zip is nil for flat XML. folder is that of an embedded object.
	zip    *archive
	folder string
	// objectDepth is 0 for the document itself.
	objectDepth int
	// kind is the element of the body, such as "spreadsheet".
	kind   string
	styles odfStyles
	lists  odfLists
	// controls are the fields of forms, by their ids.
	controls map[string]*odfNode
	// masters holds headers and footers, which have automatic styles of their own.
	masters      *odfNode
	masterStyles odfStyles
	// unwrittenMasters has, by name, those that no sheet or slide has used yet.
	unwrittenMasters map[string]*odfNode
	// declaredMargins are the headers and footers of slides, which come before the first one.
	declaredMargins []*odfNode
	tables          []*odfTable
	pageCount       int
	hasPicture      bool
	// floating has the frames that wait for the end of their paragraph.
	floating []odfFloat
}

func newODFDocument(r *reading) *odfDocument {
	return &odfDocument{reading: r, styles: newODFStyles(), lists: newODFLists(), controls: map[string]*odfNode{}, masters: &odfNode{}, unwrittenMasters: map[string]*odfNode{}}
}

func readODF(a *archive) error {
	const manifest = "META-INF/manifest.xml"
	if a.has(manifest) {
		data, err := a.bytes(manifest)
		if err != nil {
			return err
		}
		if bytes.Contains(data, []byte(":encryption-data")) {
			return errors.New("it is encrypted")
		}
	}
	d := newODFDocument(a.reading)
	d.zip = a
	return d.readParts()
}

func readFlatODF(r *reading, file *io.SectionReader) error {
	d := newODFDocument(r)
	if err := walkXML(r, file, d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

func (d *odfDocument) readParts() error {
	if styles := path.Join(d.folder, "styles.xml"); d.zip.has(styles) {
		if err := d.zip.walk(styles, d.visitor()); err != nil {
			return err
		}
	}
	if err := d.zip.walk(path.Join(d.folder, "content.xml"), d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

func (d *odfDocument) finish() error {
	if d.objectDepth > 0 {
		return d.check()
	}
	if d.hasPicture && d.isEmpty() {
		d.flaw(PartlyRead, "it holds only pictures")
	}
	if d.kind == "text" {
		for _, master := range d.masters.children {
			d.writeMargins(master)
		}
	}
	d.endParagraph()
	return d.check()
}

// enter begins an element that only holds others, and reports whether n is one.
func (d *odfDocument) enter(n *odfNode) bool {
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

func (d *odfDocument) leave(name string) {
	if name == "table" {
		d.endTable()
	}
}

// nextPage starts a sheet or a slide. One of an embedded object stays on the page that it lies on.
func (d *odfDocument) nextPage() {
	d.pageCount++
	if d.objectDepth == 0 {
		d.page(d.pageCount)
	}
	d.endParagraph()
}

// writeObject reads an embedded chart, formula or document.
func (d *odfDocument) writeObject(n *odfNode, m mark) {
	name := path.Join(d.folder, n.attribute("href"))
	inner := newODFDocument(d.reading)
	inner.zip = d.zip
	inner.folder = name
	inner.objectDepth = d.objectDepth + 1
	if m == hidden {
		d.startNote("hidden")
		defer d.endNote()
	}
	var err error
	switch {
	case inner.objectDepth > MaxDepth:
		d.flaw(PartlyRead, "an object is not read: it lies deeper than the limit of %d levels", MaxDepth)
	case n.name == "object" && n.attribute("href") == "":
		inner.writeChildren(n, plain)
	case d.zip != nil && d.zip.has(path.Join(name, "content.xml")):
		openBefore := d.openCount()
		err = inner.readParts()
		d.closeDownTo(openBefore)
	case d.zip != nil && d.zip.has(name):
		err = d.zip.embedObject(name)
	default:
		d.flaw(PartlyRead, "an embedded or linked object is not read")
	}
	if err != nil {
		d.flaw(PartlyRead, "%s is not read: %v", name, err)
	}
}
