package odf

import (
	"cmp"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/spreadsheet"
)

// mostLevels is how deep lists and outlines are numbered.
const mostLevels = 10

type listLevel struct {
	isBullet               bool
	format, prefix, suffix string
	start, levelsShown     int
}

type levels [mostLevels]listLevel

// counter has the present number of each level, plus one, so that 0 is a level that has not begun.
type counter [mostLevels]int

type lists struct {
	listPlace
	outline counter
	// byID and byStyle have the lists that a later one may continue.
	byID, byStyle map[string]*counter
}

// listPlace is the list that is being written.
type listPlace struct {
	depth     int
	styleName string
	counter   *counter
	// item waits for its first paragraph, which gets the number.
	item *node
}

func newLists() lists {
	return lists{byID: map[string]*counter{}, byStyle: map[string]*counter{}}
}

func levelsOf(style *node) *levels {
	var levels levels
	for _, n := range style.children {
		if level := spreadsheet.CountOr(n.attribute("level"), 0); level >= 1 && level <= mostLevels {
			levels[level-1] = listLevel{
				isBullet:    n.name == "list-level-style-bullet" || n.name == "list-level-style-image",
				format:      n.attribute("num-format"),
				prefix:      n.attribute("num-prefix"),
				suffix:      n.attribute("num-suffix"),
				start:       spreadsheet.CountOr(n.attribute("start-value"), 1),
				levelsShown: spreadsheet.CountOr(n.attribute("display-levels"), 1),
			}
		}
	}
	return &levels
}

func (d *document) writeList(n *node, m body.Mark) {
	l := &d.lists
	outer := l.listPlace
	l.depth++
	l.styleName = cmp.Or(n.attribute("style-name"), l.styleName)
	if outer.depth == 0 {
		l.counter = l.byID[n.attribute("continue-list")]
		if l.counter == nil && n.attribute("continue-numbering") == "true" {
			l.counter = l.byStyle[l.styleName]
		}
		l.counter = cmp.Or(l.counter, &counter{})
		l.byStyle[l.styleName] = l.counter
		if id := n.attribute("id"); id != "" {
			l.byID[id] = l.counter
		}
	}
	for _, item := range n.children {
		l.item = nil
		if item.name == "list-item" {
			l.item = item
		}
		d.writeChildren(item, m)
	}
	l.listPlace = outer
	l.item = nil
}

// numberFor counts a paragraph, and gives its automatic number or its bullet, if it has one.
func (d *document) numberFor(paragraph *node) string {
	l := &d.lists
	listStyle := d.styles.resolve("paragraph", paragraph.attribute("style-name")).listStyle
	number := ""
	switch {
	case l.item != nil:
		levels := d.styles.lists[l.styleName]
		if levels == nil && listStyle != nil {
			levels = d.styles.lists[*listStyle]
		}
		number = "•"
		if levels != nil {
			number = l.counter.next(levels, l.depth, l.item.attribute("start-value"))
		}
		l.item = nil
	case paragraph.name != "h", l.depth > 0, d.styles.outline == nil, paragraph.attribute("is-list-header") == "true":
	case listStyle == nil || *listStyle != "":
		restart := ""
		if paragraph.attribute("restart-numbering") == "true" {
			restart = cmp.Or(paragraph.attribute("start-value"), "1")
		}
		number = l.outline.next(d.styles.outline, spreadsheet.CountOr(paragraph.attribute("outline-level"), 1), restart)
	}
	return cmp.Or(plainText(paragraph.child("number")), number)
}

func (c *counter) next(levels *levels, depth int, restart string) string {
	at := min(max(depth, 1), mostLevels) - 1
	for i := range at {
		c[i] = cmp.Or(c[i], levels[i].start+1)
	}
	level := levels[at]
	c[at] = spreadsheet.CountOr(restart, cmp.Or(c[at], level.start)) + 1
	clear(c[at+1:])
	if level.isBullet {
		return "•"
	}
	var parts []string
	for i := max(at+1-max(level.levelsShown, 1), 0); i <= at; i++ {
		if levels[i].format != "" {
			parts = append(parts, numeral(c[i]-1, levels[i].format))
		}
	}
	return strings.TrimSpace(level.prefix + strings.Join(parts, ".") + level.suffix)
}

// numeral writes a number in a format, which is named by how it writes 1.
func numeral(number int, format string) string {
	text := strconv.Itoa(number)
	switch {
	case number == 0:
	case strings.EqualFold(format, "a"):
		text = spreadsheet.ColumnLetters(number)
	case strings.EqualFold(format, "i") && number <= body.LargestSpelledNumber:
		text = strings.ToUpper(body.Roman(number))
	}
	if format == "a" || format == "i" {
		return strings.ToLower(text)
	}
	return text
}
