package html

import (
	"strings"

	"golang.org/x/net/html"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

// maxOpen bounds the memory for tags that are never closed. Elements that lie deeper still give their text.
const maxOpen = 20_000

// page goes through the tokens and builds no tree, so that nesting stays cheap.
type page struct {
	r      *reading.Reading
	styles *Styles
	// open holds the open elements, above a root that is never closed.
	open []element
	// innermost gives the place in open of the innermost element with a name, or 0.
	innermost map[string]int
	// justClosed is the element that has ended with no text after it.
	justClosed element
	// markers are the numbers of list items that have no text yet.
	markers []string
	// lists are those so far, and draftLists all that a draft has found.
	lists, draftLists []*list

	hasText, hasPicture, hasFrames bool
}

func newPage(r *reading.Reading, styles *Styles) *page {
	root := element{context: context{table: &table{}, list: &list{step: 1}}}
	return &page{r: r, styles: styles, open: []element{root}, innermost: map[string]int{}}
}

func (p *page) isOnlyPicture() bool { return p.hasPicture && !p.hasText }

func (p *page) top() *element { return &p.open[len(p.open)-1] }

func (p *page) read(source string) error {
	countsDown, err := p.lookAhead(source)
	if err != nil {
		return err
	}
	if countsDown {
		draft := newPage(p.r.Draft(), p.styles)
		if err := draft.walk(source); err != nil {
			return err
		}
		p.draftLists = draft.lists
	}
	return p.walk(source)
}

// lookAhead takes in the style elements, which also apply to what comes before them.
// It reports a reversed list, whose first number depends on its length.
func (p *page) lookAhead(source string) (countsDown bool, err error) {
	tokens := html.NewTokenizer(strings.NewReader(source))
	for kind := tokens.Next(); kind != html.ErrorToken && p.r.Check() == nil; kind = tokens.Next() {
		if kind == html.SelfClosingTagToken {
			tokens.NextIsNotRawText()
		}
		if kind != html.StartTagToken {
			continue
		}
		tag := tag(tokens.Token())
		countsDown = countsDown || tag.has("reversed")
		if tag.Data == "style" && tag.keyword("media") != "print" && tokens.Next() == html.TextToken {
			p.styles.Add(string(tokens.Text()))
		}
	}
	return countsDown, p.r.Check()
}

func (p *page) walk(source string) error {
	tokens := html.NewTokenizer(strings.NewReader(source))
	isXML := strings.HasPrefix(source, "<?xml")
	for kind := tokens.Next(); kind != html.ErrorToken && p.r.Check() == nil; kind = tokens.Next() {
		tag := tag(tokens.Token())
		switch kind {
		case html.TextToken:
			p.text(tag.Data)
		case html.StartTagToken:
			p.start(tag, isVoid(tag.Data))
		case html.SelfClosingTagToken:
			tokens.NextIsNotRawText()
			p.start(tag, true)
		case html.EndTagToken:
			p.end(tag.Data)
		default: // comments, which hold what only Word and Excel are to see
		}
		tokens.AllowCDATA(isXML || p.innermost["svg"] > 0)
	}
	p.closeFrom(1)
	p.r.EndParagraph()
	return p.r.Check()
}

func (p *page) start(tag tag, isEmpty bool) {
	if tag.Data == "html" || tag.Data == "head" || tag.Data == "body" {
		p.r.EndParagraph()
		return // pages hide these only until a script has run
	}
	p.closeImplied(tag.Data)
	e := p.newElement(tag)
	p.innermost[e.name] = len(p.open)
	if !e.removed {
		p.separate(e.layout)
		if p.standsApart(&e) {
			p.r.Space()
		}
	}
	p.open = append(p.open, e)
	if !e.removed {
		p.startTablePart(tag)
		p.startListPart(tag)
		p.startControl(tag)
	}
	if isEmpty || len(p.open) > maxOpen {
		p.closeFrom(len(p.open) - 1)
	}
}

// closeImplied closes the elements whose end tags may be left out before this one.
func (p *page) closeImplied(name string) {
	at := p.innermost
	closeWithin := func(place, container int) {
		if place > max(container, p.top().tableAt) {
			p.closeFrom(place)
		}
	}
	tableAt := p.top().tableAt
	sectionAt := max(tableAt, at["thead"], at["tbody"], at["tfoot"])
	switch name {
	case "td", "th":
		if at["tr"] <= tableAt {
			p.start(tag{Data: "tr"}, false)
		}
		p.closeFrom(max(at["tr"], tableAt) + 1)
	case "tr":
		p.closeFrom(sectionAt + 1)
	case "thead", "tbody", "tfoot":
		p.closeFrom(tableAt + 1)
	case "li":
		closeWithin(at["li"], max(at["ol"], at["ul"], at["menu"]))
	case "dt", "dd":
		closeWithin(max(at["dt"], at["dd"]), at["dl"])
	case "option", "optgroup":
		closeWithin(at["option"], 0)
		closeWithin(at[name], 0)
	case "rt", "rp":
		closeWithin(max(at["rt"], at["rp"]), at["ruby"])
	case "a":
		closeWithin(at["a"], p.top().blockAt)
	}
	if layoutOf(name) == block && name != "br" {
		closeWithin(at["p"], max(at["button"], at["template"], at["svg"], at["object"]))
	}
}

func (p *page) end(name string) {
	place := p.innermost[name]
	if isHeading(name) { // any heading's end tag closes any other
		at := p.innermost
		place = max(at["h1"], at["h2"], at["h3"], at["h4"], at["h5"], at["h6"])
	}
	if place == 0 || (place < p.top().tableAt && name != "template") {
		if (name == "p" || name == "br") && !p.top().removed {
			p.r.EndParagraph()
		}
		return
	}
	e := &p.open[place]
	outer := &p.open[place-1]
	// In <font><ol><li></font> the list goes on.
	if e.layout == inline && place < p.top().blockAt && e.mark == outer.mark && e.isHidden() == outer.isHidden() {
		return
	}
	p.closeFrom(place)
}

// closeFrom closes the element at a place in open, and all within it.
func (p *page) closeFrom(place int) {
	for len(p.open) > place {
		e := *p.top()
		p.open = p.open[:len(p.open)-1]
		if e.previous == 0 {
			delete(p.innermost, e.name)
		} else {
			p.innermost[e.name] = e.previous
		}
		if e.removed {
			continue
		}
		p.endControl(&e)
		p.endTablePart(&e)
		if e.hasMarker && len(p.markers) > 0 {
			p.markers = p.markers[:len(p.markers)-1]
		}
		p.separate(e.layout)
		p.justClosed = e
	}
}

func (p *page) separate(layout layout) {
	switch layout {
	case block:
		p.r.EndParagraph()
	case spaced:
		p.r.Space()
	case inline:
	}
}

// standsApart tells the entries of a menu from the pieces of a word, where one element follows directly on another.
func (p *page) standsApart(e *element) bool {
	before := &p.justClosed
	areTwoLinks := before.link != "" && e.link != "" && before.link != e.link
	return areTwoLinks || (before.isEntry && e.isEntry)
}

func (p *page) text(text string) {
	e := p.top()
	switch {
	case e.removed:
		return
	case e.invisible:
		p.r.Space()
		return
	case e.choices != nil:
		e.choices.addText(text)
		return
	}
	p.justClosed = element{}
	if strings.TrimSpace(text) != "" {
		p.hasText = p.hasText || e.name != "title"
		p.writeMarkers()
	}
	if !e.keepsLines {
		p.r.Marked(e.mark, p.r.WithoutBase64(text))
		return
	}
	for line := range strings.Lines(p.r.WithoutBase64(text)) {
		content, endsLine := strings.CutSuffix(line, "\n")
		if e.mark == body.Plain && strings.TrimSpace(content) != "" {
			p.r.Verbatim(content)
		} else {
			p.r.Marked(e.mark, content)
		}
		if endsLine {
			p.r.LineBreak()
		}
	}
}
