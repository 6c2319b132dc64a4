package office

// Drawing reads DrawingML, in which Word, Excel and PowerPoint all keep their shapes.
type Drawing struct {
	*Part
	// Embedded holds the objects and pictures of the file that have been read.
	Embedded map[string]bool
	// TextBox reads a text box of Word's, which holds Word's own markup.
	TextBox func(content *Node)
	// Inherited gives the list styles that a shape takes from its slide's layout, the nearest first.
	Inherited func(shape *Node) []*Node
	// HasContent is set by text, a chart or an object.
	HasContent bool
}

// ReadDrawing reads a part's shapes and text boxes, and the charts and diagrams that it links to.
func (a *File) ReadDrawing(part string) error {
	p, err := a.LinkedPart(part)
	if err != nil {
		return err
	}
	d := Drawing{Part: p, Embedded: map[string]bool{}}
	return a.WalkTrees(part, []string{"wsDr"}, func(n *Node) error {
		d.Shape(n)
		return a.Check()
	})
}

// Shape writes the text of an element of a drawing, and of all that lies within it.
func (d *Drawing) Shape(n *Node) {
	if d.Check() != nil {
		return
	}
	if IsHiddenShape(n) {
		d.NoteLines("hidden", d.LinesOf(func() { d.shapeContent(n) }))
		d.EndParagraph()
		return
	}
	d.shapeContent(n)
}

// IsHiddenShape reports a shape that its author has hidden.
func IsHiddenShape(n *Node) bool {
	for _, kid := range n.Children() {
		if IsTrue(kid.Child("cNvPr").Attr("hidden")) || (kid.Name() == "docPr" && IsTrue(kid.Attr("hidden"))) {
			return true
		}
	}
	return false
}

func (d *Drawing) shapeContent(n *Node) {
	switch n.Name() {
	case "p": // outside any shape's text
		d.shapeText(nil, &Node{kids: []*Node{n}})
	case "tbl":
		d.table(n)
	case "chart":
		d.HasContent = true
		d.Follow(n.LinkID(), d.readChart)
	case "relIds":
		d.HasContent = true
		d.Follow(n.Attr("dm"), d.readDiagram)
	case "oleObj", "OLEObject", "objectEmbed":
		d.HasContent = true
		d.Follow(n.LinkID(), readOnce(d.Embedded, d.EmbedObject))
	case "textpath": // WordArt, as in a watermark
		d.EndParagraph()
		d.Text(n.Attr("string"))
		d.EndParagraph()
	case "txbxContent":
		if d.TextBox != nil {
			d.TextBox(n)
		}
	default:
		for _, kid := range n.Children() {
			if kid.Name() == "txBody" {
				d.shapeText(n, kid)
			} else {
				d.Shape(kid)
			}
		}
	}
}

func (d *Drawing) shapeText(shape, text *Node) {
	var styles []*Node
	if d.Inherited != nil {
		styles = d.Inherited(shape)
	}
	d.DrawingText(text, styles...)
	d.HasContent = d.HasContent || (text.HasText() && !IsSlideMargin(shape))
}

// table relies on DrawingML keeping an element for each cell that a merged cell covers.
func (d *Drawing) table(table *Node) {
	d.HasContent = d.HasContent || table.HasText()
	for row := range table.All("tr") {
		d.StartRow()
		for cell := range row.All("tc") {
			d.StartCell()
			if !IsTrue(cell.Attr("hMerge")) && !IsTrue(cell.Attr("vMerge")) {
				d.DrawingText(cell.Child("txBody"))
			}
			d.EndCell()
		}
		d.EndRow()
	}
}

// DrawingPictures gives the links to the pictures in a drawing, of the present kind and the older one.
func DrawingPictures(n *Node) []string {
	var pictures []string
	for picture := range n.All("blip") {
		pictures = append(pictures, picture.Attr("embed"))
	}
	for picture := range n.All("imagedata") {
		pictures = append(pictures, picture.LinkID())
	}
	return pictures
}

// Recognize hands pictures to OCR, and reports whether that is allowed.
func (d *Drawing) Recognize(pictures []string) bool {
	if !d.MayConvert() {
		return false
	}
	for _, id := range pictures {
		d.Follow(id, readOnce(d.Embedded, d.EmbedObject))
	}
	return true
}

// readDiagram reads SmartArt, with a line for each of its boxes.
func (a *File) readDiagram(part string) error {
	root, err := a.Tree(part)
	if err != nil {
		return err
	}
	for point := range root.All("pt") {
		a.DrawingText(point.Child("t"))
	}
	return a.Check()
}

// IsSlideMargin reports a placeholder for the slide's number, date, header or footer.
func IsSlideMargin(shape *Node) bool {
	kind := Placeholder(shape).Attr("type")
	return kind == "sldNum" || kind == "dt" || kind == "hdr" || kind == "ftr"
}

// Placeholder gives the element that makes a shape a placeholder on a slide, or nil.
func Placeholder(shape *Node) *Node { return shape.Child("nvSpPr", "nvPr", "ph") }
