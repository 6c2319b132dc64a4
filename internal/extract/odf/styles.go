package extract

import (
	"cmp"
	"maps"
	"strconv"
	"strings"
)

// odfMostParents bounds a chain of styles, which may be a cycle.
const odfMostParents = 16

type odfStyleName struct{ family, name string }

// odfStyle has the properties as the file spells them. One that is "" comes from the parent.
type odfStyle struct {
	parent, master, lineThrough, position, display string
	// listStyle is nil if it comes from the parent, since "" turns numbers off.
	listStyle *string
}

type odfStyles struct {
	named map[odfStyleName]odfStyle
	// lists gives the levels of each list style.
	lists map[string]*odfLevels
	// outline numbers the headings.
	outline *odfLevels
}

func newODFStyles() odfStyles {
	return odfStyles{named: map[odfStyleName]odfStyle{}, lists: map[string]*odfLevels{}}
}

func (s *odfStyles) clone() odfStyles {
	return odfStyles{maps.Clone(s.named), maps.Clone(s.lists), s.outline}
}

func (s *odfStyles) read(styles *odfNode) {
	for _, n := range styles.children {
		switch n.name {
		case "style":
			s.named[odfStyleName{n.attribute("family"), n.attribute("name")}] = odfStyleOf(n)
		case "list-style":
			s.lists[n.attribute("name")] = odfLevelsOf(n)
		case "outline-style":
			s.outline = odfLevelsOf(n)
		}
	}
}

func odfStyleOf(n *odfNode) odfStyle {
	text := n.child("text-properties")
	style := odfStyle{
		parent:      n.attribute("parent-style-name"),
		master:      n.attribute("master-page-name"),
		lineThrough: cmp.Or(text.attribute("text-line-through-style"), text.attribute("text-line-through-type")),
		position:    text.attribute("text-position"),
		display:     cmp.Or(text.attribute("display"), n.child("table-properties").attribute("display"), n.child("drawing-page-properties").attribute("visibility")),
	}
	for _, attr := range n.element.Attr {
		if attr.Name.Local == "list-style-name" {
			style.listStyle = &attr.Value
		}
	}
	return style
}

// resolve gives a style with all that it inherits.
func (s *odfStyles) resolve(family, name string) (style odfStyle) {
	for i := 0; name != "" && i < odfMostParents; i++ {
		next := s.named[odfStyleName{family, name}]
		style.lineThrough = cmp.Or(style.lineThrough, next.lineThrough)
		style.position = cmp.Or(style.position, next.position)
		style.display = cmp.Or(style.display, next.display)
		style.listStyle = cmp.Or(style.listStyle, next.listStyle)
		name = next.parent
	}
	return style
}

// markOf gives the mark of text in a style, which lies in text with the inherited mark.
func (s *odfStyles) markOf(family, name string, inherited mark) mark {
	style := s.resolve(family, name)
	switch {
	case style.display == "none", style.display == "false", style.display == "hidden", inherited == hidden && style.display == "":
		return hidden
	case style.lineThrough != "" && style.lineThrough != "none", inherited == struck && style.lineThrough == "":
		return struck
	case style.position == "" && inherited < struck:
		return inherited
	}
	position, _, _ := strings.Cut(style.position, " ")
	percent, _ := strconv.ParseFloat(strings.TrimSuffix(position, "%"), 64)
	switch {
	case position == "super", percent > 0:
		return superscript
	case position == "sub", percent < 0:
		return subscript
	}
	return plain
}
