package html

import (
	"cmp"
	"strconv"
	"strings"
)

// list counts the items of a list.
type list struct {
	// kind is "1", "01", "a", "A", "i", "I", "none", or "" for bullets.
	kind              string
	next, step, items int
}

func (p *page) startListPart(tag tag) {
	e := p.top()
	switch e.name {
	case "ul", "menu", "dir":
		e.list = &list{kind: listKind(tag, e.listStyle), next: 1, step: 1}
	case "ol":
		e.list = &list{kind: cmp.Or(listKind(tag, e.listStyle), "1"), next: tag.number("start", 1), step: 1}
		if tag.has("reversed") {
			e.list.step = -1
			if len(p.lists) < len(p.draftLists) {
				e.list.next = tag.number("start", p.draftLists[len(p.lists)].items)
			}
			p.lists = append(p.lists, e.list)
		}
	case "li":
		number := tag.number("value", e.list.next)
		e.list.next = number + e.list.step
		e.list.items++
		if kind := cmp.Or(listKind(tag, e.listStyle), e.list.kind); kind != "none" {
			e.hasMarker = true
			p.markers = append(p.markers, ListNumber(kind, number))
		}
	}
}

// writeMarkers is called at an item's first text, so that the number is on its line even in <li><p>.
func (p *page) writeMarkers() {
	for _, marker := range p.markers {
		if marker == "" {
			p.r.Bullet()
		} else {
			p.r.ListNumber(marker)
		}
	}
	p.markers = nil
}

func listKind(tag tag, style string) string {
	for keyword := range strings.FieldsSeq(style) {
		switch keyword {
		case "none":
			return "none"
		case "decimal":
			return "1"
		case "decimal-leading-zero":
			return "01"
		case "lower-alpha", "lower-latin":
			return "a"
		case "upper-alpha", "upper-latin":
			return "A"
		case "lower-roman":
			return "i"
		case "upper-roman":
			return "I"
		}
	}
	if kind := tag.get("type"); len(kind) == 1 && strings.ContainsAny(kind, "1aAiI") {
		return kind
	}
	return ""
}

// ListNumber gives "" for a bullet.
func ListNumber(kind string, number int) string {
	const largestRoman = 3999
	text := strconv.Itoa(number)
	switch {
	case kind == "":
		return ""
	case kind == "01" && len(text) == 1:
		text = "0" + text
	case strings.EqualFold(kind, "a") && number > 0:
		for text = ""; number > 0; number = (number - 1) / 26 {
			text = string(rune('a'+(number-1)%26)) + text
		}
	case strings.EqualFold(kind, "i") && number > 0 && number <= largestRoman:
		text = ""
		values := []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1}
		for i, numeral := range []string{"m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i"} {
			text += strings.Repeat(numeral, number/values[i])
			number %= values[i]
		}
	}
	if kind == "A" || kind == "I" {
		text = strings.ToUpper(text)
	}
	return text + "."
}
