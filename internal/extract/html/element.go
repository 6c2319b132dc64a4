package html

import (
	"strings"

	"unique-cli/internal/extract/body"
)

// layout is what sets an element apart from the text round it.
type layout int

const (
	inline layout = iota
	spaced
	block
)

// context is what an element hands down to those within it.
type context struct {
	// A removed element takes no room, and an invisible one does, as an empty cell.
	removed, invisible bool
	keepsLines, inMenu bool
	mark               body.Mark
	// tableAt and blockAt are the places of the innermost table and block among the open elements.
	tableAt, blockAt int
	table            *table
	list             *list
	choices          *choices
}

func (c *context) isHidden() bool { return c.removed || c.invisible }

// element is an open element.
type element struct {
	context
	name string
	// previous is the place of the next element outwards with the same name, or 0.
	previous  int
	layout    layout
	link      string
	listStyle string
	// isEntry is set for an entry, as of a menu, whose text must not run into that of the next one.
	// holdsEntries is set if the children are such entries.
	isEntry, holdsEntries bool
	hasMarker             bool
	children              int
	// columns is the width of a cell.
	columns int
}

func (p *page) newElement(tag tag) element {
	parent := p.top()
	parent.children++
	e := element{context: parent.context, name: tag.Data, previous: p.innermost[tag.Data], layout: layoutOf(tag.Data)}
	if e.layout == block {
		e.blockAt = len(p.open)
	}
	if e.name == "table" {
		e.tableAt = len(p.open)
	}
	if e.removed {
		return e
	}
	style := p.styles.of(tag)
	e.removed = isRemoved(tag, style)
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

func isRemoved(tag tag, style elementStyle) bool {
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
	return isHidden || style[display] == "none" || tag.keyword("display") == "none"
}

func (e *element) applyName(tag tag, parent *element) {
	switch e.name {
	case "s", "del", "strike":
		e.mark = body.Struck
	case "sup":
		e.shift(body.Superscript)
	case "sub":
		e.shift(body.Subscript)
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
			e.layout = spaced
		}
	}
	switch {
	case parent.name == "msup" && parent.children == 2:
		e.shift(body.Superscript)
	case parent.name == "msub" && parent.children == 2:
		e.shift(body.Subscript)
	case parent.name == "mfrac":
		e.layout = spaced
	}
}

// shift raises or lowers text, unless it is struck, which matters more.
func (e *element) shift(to body.Mark) {
	if e.mark != body.Struck {
		e.mark = to
	}
}

func (e *element) applyStyle(style elementStyle) {
	switch style[display] {
	case "block", "list-item", "table", "table-row":
		e.layout = block
	case "flex", "grid", "inline-flex", "inline-grid":
		e.holdsEntries = true
		e.isEntry = true
	case "inline-block", "table-cell":
		e.isEntry = true
	}
	switch style[visibility] {
	case "hidden", "collapse":
		e.invisible = true
	case "visible":
		e.invisible = false
	}
	switch style[verticalAlign] {
	case "super":
		e.shift(body.Superscript)
	case "sub":
		e.shift(body.Subscript)
	}
	if strings.Contains(style[decoration], "line-through") {
		e.mark = body.Struck
	}
	if space := style[whiteSpace]; space == "pre" || space == "pre-line" {
		e.keepsLines = true
	}
	// A list that draws its own counter hides the usual one, and still shows numbers.
	if style[counter] == "" {
		e.listStyle = style[listStyle]
	}
}

func layoutOf(name string) layout {
	switch name {
	case "address", "article", "aside", "blockquote", "br", "caption", "center", "dd", "details", "dialog", "dir", "div", "dl", "dt",
		"fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hgroup", "hr", "legend",
		"li", "listing", "main", "menu", "nav", "ol", "p", "plaintext", "pre", "section", "summary", "table", "tbody", "td",
		"tfoot", "th", "thead", "title", "tr", "ul", "xmp":
		return block
	case "button", "label", "input", "select", "option", "textarea", "output", "img", "area", "svg", "text", "desc", "math", "mtd",
		"rt", "q", "object", "video", "audio", "canvas", "meter", "progress":
		return spaced
	}
	if strings.Contains(name, "-") { // a custom element
		return spaced
	}
	return inline
}

func isVoid(name string) bool {
	switch name {
	case "area", "base", "basefont", "br", "col", "embed", "frame", "hr", "img", "input", "link", "meta", "param", "source", "track", "wbr":
		return true
	}
	return false
}

func isHeading(name string) bool {
	return len(name) == 2 && name[0] == 'h' && name[1] >= '1' && name[1] <= '6'
}
