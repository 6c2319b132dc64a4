package extract

import "strings"

// htmlLayout is what sets an element apart from the text round it.
type htmlLayout int

const (
	htmlInline htmlLayout = iota
	htmlSpaced
	htmlBlock
)

// htmlContext is what an element hands down to those within it.
type htmlContext struct {
	// A removed element takes no room, and an invisible one does, as an empty cell.
	removed, invisible bool
	keepsLines, inMenu bool
	mark               mark
	// tableAt and blockAt are the places of the innermost table and block among the open elements.
	tableAt, blockAt int
	table            *htmlTable
	list             *htmlList
	choices          *htmlChoices
}

func (c *htmlContext) isHidden() bool { return c.removed || c.invisible }

// htmlElement is an open element.
type htmlElement struct {
	htmlContext
	name string
	// previous is the place of the next element outwards with the same name, or 0.
	previous  int
	layout    htmlLayout
	link      string
	listStyle string
	// isEntry keeps it apart from an entry next to it, and holdsEntries makes entries of its children.
	isEntry, holdsEntries bool
	hasMarker             bool
	children              int
	// columns is the width of a cell.
	columns int
}

func (p *htmlPage) newElement(tag htmlTag) htmlElement {
	parent := p.top()
	parent.children++
	e := htmlElement{htmlContext: parent.htmlContext, name: tag.Data, previous: p.innermost[tag.Data], layout: htmlLayoutOf(tag.Data)}
	if e.layout == htmlBlock {
		e.blockAt = len(p.open)
	}
	if e.name == "table" {
		e.tableAt = len(p.open)
	}
	if e.removed {
		return e
	}
	style := p.styles.of(tag)
	e.removed = htmlIsRemoved(tag, style)
	e.applyName(tag, parent)
	e.applyStyle(style)
	if tag.keyword("aria-hidden") == "true" && e.name != "main" {
		e.invisible = true
	}
	role := tag.keyword("role")
	e.inMenu = e.inMenu || role == "navigation" || role == "menu" || role == "menubar" || role == "tablist"
	class := tag.keyword("class")
	e.holdsEntries = e.holdsEntries || strings.Contains(class, "menu") || strings.Contains(class, "nav")
	e.isEntry = e.isEntry || parent.holdsEntries || role == "button" || (e.inMenu && (e.name == "span" || e.name == "a"))
	return e
}

func htmlIsRemoved(tag htmlTag, style htmlStyle) bool {
	switch tag.Data {
	case "script", "style", "noscript", "iframe", "noframes", "noembed", "template", "datalist", "rp",
		"xml", "metadata", "annotation", "annotation-xml":
		return true
	case "dialog":
		if !tag.has("open") {
			return true
		}
	}
	// Text that is hidden until found is a folded section, which a browser's search opens.
	isHidden := tag.has("hidden") && tag.keyword("hidden") != "until-found"
	return isHidden || style[htmlDisplay] == "none" || tag.keyword("display") == "none"
}

func (e *htmlElement) applyName(tag htmlTag, parent *htmlElement) {
	switch e.name {
	case "s", "del", "strike":
		e.mark = struck
	case "sup":
		e.shift(superscript)
	case "sub":
		e.shift(subscript)
	case "pre", "textarea", "xmp", "listing", "plaintext":
		e.keepsLines = true
	case "nav", "menu":
		e.inMenu = true
	case "main": // a page that was saved with a dialog open has all else marked as aria-hidden
		e.invisible = false
	case "a":
		e.link = tag.get("href")
	case "tspan":
		if tag.has("x") || tag.has("dy") {
			e.layout = htmlSpaced
		}
	}
	switch {
	case parent.name == "msup" && parent.children == 2:
		e.shift(superscript)
	case parent.name == "msub" && parent.children == 2:
		e.shift(subscript)
	case parent.name == "mfrac":
		e.layout = htmlSpaced
	}
}

// shift raises or lowers text, unless it is struck, which matters more.
func (e *htmlElement) shift(to mark) {
	if e.mark != struck {
		e.mark = to
	}
}

func (e *htmlElement) applyStyle(style htmlStyle) {
	switch style[htmlDisplay] {
	case "block", "list-item", "table", "table-row":
		e.layout = htmlBlock
	case "flex", "grid", "inline-flex", "inline-grid":
		e.holdsEntries = true
		e.isEntry = true
	case "inline-block", "table-cell":
		e.isEntry = true
	}
	switch style[htmlVisibility] {
	case "hidden", "collapse":
		e.invisible = true
	case "visible":
		e.invisible = false
	}
	switch style[htmlVerticalAlign] {
	case "super":
		e.shift(superscript)
	case "sub":
		e.shift(subscript)
	}
	if strings.Contains(style[htmlDecoration], "line-through") {
		e.mark = struck
	}
	if space := style[htmlWhiteSpace]; space == "pre" || space == "pre-line" {
		e.keepsLines = true
	}
	// A list that draws its own counter hides the usual one, and still shows numbers.
	if style[htmlCounter] == "" {
		e.listStyle = style[htmlListStyle]
	}
}

func htmlLayoutOf(name string) htmlLayout {
	switch name {
	case "address", "article", "aside", "blockquote", "br", "caption", "center", "dd", "details", "dialog", "dir", "div", "dl", "dt",
		"fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hgroup", "hr", "legend",
		"li", "listing", "main", "menu", "nav", "ol", "p", "plaintext", "pre", "section", "summary", "table", "tbody", "td",
		"tfoot", "th", "thead", "title", "tr", "ul", "xmp":
		return htmlBlock
	case "button", "label", "input", "select", "option", "textarea", "output", "img", "area", "svg", "text", "desc", "math", "mtd",
		"rt", "q", "object", "video", "audio", "canvas", "meter", "progress":
		return htmlSpaced
	}
	if strings.Contains(name, "-") { // a custom element
		return htmlSpaced
	}
	return htmlInline
}

func htmlIsVoid(name string) bool {
	switch name {
	case "area", "base", "basefont", "br", "col", "embed", "frame", "hr", "img", "input", "link", "meta", "param", "source", "track", "wbr":
		return true
	}
	return false
}

func htmlIsHeading(name string) bool {
	return len(name) == 2 && name[0] == 'h' && name[1] >= '1' && name[1] <= '6'
}
