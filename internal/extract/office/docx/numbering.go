package extract

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// longestNumberPattern bounds the text round a list's number, which every paragraph of the list repeats.
const longestNumberPattern = 255

// docxLevel says how one level of a list is numbered.
type docxLevel struct {
	start int
	// restartAfter is the deepest level, counted from 1, that makes this one start again.
	restartAfter int
	format       string
	// digits is the width of a number with leading zeros.
	digits int
	// pattern is such as "%1.%2".
	pattern string
	font    string
	style   string
	// isLegal shows the numbers of all levels as digits.
	isLegal bool
}

// docxScheme is what Word calls an abstract numbering. The lists that share one count on from each other.
type docxScheme struct {
	levels [officeListLevels]*docxLevel
	// styleLink names the style whose list has the real levels.
	styleLink string
	counts    [officeListLevels]int
	counting  [officeListLevels]bool
}

type docxList struct {
	scheme string
	levels [officeListLevels]*docxLevel
	// restarts hold the numbers at which levels start, until the list first uses them.
	restarts map[int]int
}

type docxNumbering struct {
	schemes map[string]*docxScheme
	lists   map[string]*docxList
	// byStyle holds the schemes that list styles define.
	byStyle map[string]*docxScheme
}

func newDOCXNumbering() *docxNumbering {
	return &docxNumbering{schemes: map[string]*docxScheme{}, lists: map[string]*docxList{}, byStyle: map[string]*docxScheme{}}
}

func docxDepth(n *officeNode, attribute string) int {
	return min(max(n.number(attribute, 0), 0), officeListLevels-1)
}

func (m *docxNumbering) add(n *officeNode) error {
	switch n.name() {
	case "abstractNum":
		scheme := &docxScheme{styleLink: n.child("numStyleLink").val()}
		for level := range n.all("lvl") {
			depth := docxDepth(level, "ilvl")
			scheme.levels[depth] = cmp.Or(scheme.levels[depth], docxLevelOf(level))
		}
		m.schemes[n.attr("abstractNumId")] = scheme
		if style := n.child("styleLink").val(); style != "" {
			m.byStyle[style] = scheme
		}
	case "num":
		list := &docxList{scheme: n.child("abstractNumId").val(), restarts: map[int]int{}}
		for override := range n.all("lvlOverride") {
			depth := docxDepth(override, "ilvl")
			if level := override.child("lvl"); level != nil {
				list.levels[depth] = docxLevelOf(level)
			}
			if start := override.child("startOverride"); start != nil {
				list.restarts[depth] = start.number("val", 0)
			}
		}
		m.lists[n.attr("numId")] = list
	}
	return nil
}

func docxLevelOf(n *officeNode) *docxLevel {
	pattern := []rune(n.child("lvlText").val())
	level := &docxLevel{
		start:        n.child("start").number("val", 0),
		restartAfter: n.child("lvlRestart").number("val", officeListLevels),
		format:       n.first("numFmt").val(),
		pattern:      string(pattern[:min(len(pattern), longestNumberPattern)]),
		font:         n.child("rPr", "rFonts").attr("ascii"),
		style:        n.child("pStyle").val(),
		isLegal:      n.child("isLgl").isOn(),
	}
	// A custom format is given by example: "001, 002, 003, ...".
	if example, _, _ := strings.Cut(n.first("numFmt").attr("format"), ","); strings.HasPrefix(example, "0") {
		level.digits = min(len(example), longestNumberPattern)
	}
	return level
}

// next counts a paragraph, and gives its level and its number. The level is nil if it is in no list.
func (m *docxNumbering) next(format docxFormat, style string, styles *docxStyles) (*docxLevel, string) {
	list := m.lists[format.list.val()]
	if list == nil || format.list.val() == "0" {
		return nil, ""
	}
	scheme := m.schemeOf(list, styles)
	if scheme == nil {
		return nil, ""
	}
	depth := docxDepth(format.level, "val")
	var levels [officeListLevels]*docxLevel
	for i := range levels {
		levels[i] = cmp.Or(list.levels[i], scheme.levels[i], &docxLevel{format: "none"})
	}
	if format.level == nil {
		depth = docxDepthOfStyle(levels, style, styles)
	}
	scheme.count(list, levels, depth)
	return levels[depth], scheme.number(levels, depth)
}

func (m *docxNumbering) schemeOf(list *docxList, styles *docxStyles) *docxScheme {
	scheme := m.schemes[list.scheme]
	if scheme == nil || scheme.styleLink == "" {
		return scheme
	}
	if linked := m.lists[styles.format(scheme.styleLink).list.val()]; linked != nil {
		return m.schemes[linked.scheme]
	}
	return cmp.Or(m.byStyle[scheme.styleLink], scheme)
}

// docxDepthOfStyle finds the level that names a style, or one that the style is based on.
func docxDepthOfStyle(levels [officeListLevels]*docxLevel, style string, styles *docxStyles) int {
	for i := 0; style != "" && i < maxStyleChain; i++ {
		for depth, level := range levels {
			if level.style == style {
				return depth
			}
		}
		style = styles.byID[style].basedOn
	}
	return 0
}

// count also starts the levels above that have had no paragraph yet, so that 1.1 is followed by 2.
func (s *docxScheme) count(list *docxList, levels [officeListLevels]*docxLevel, depth int) {
	for i, level := range levels {
		restart, restarts := list.restarts[i]
		switch {
		case i > depth:
			s.counting[i] = s.counting[i] && depth >= level.restartAfter
			continue
		case restarts && (i == depth || !s.counting[i]):
			s.counts[i] = restart
			delete(list.restarts, i)
		case !s.counting[i]:
			s.counts[i] = level.start
		case i == depth:
			s.counts[i]++
		}
		s.counting[i] = true
	}
}

func (s *docxScheme) number(levels [officeListLevels]*docxLevel, depth int) string {
	number := levels[depth].pattern
	for i, level := range levels {
		place := "%" + strconv.Itoa(i+1)
		if !strings.Contains(number, place) {
			continue
		}
		count := level.start
		if s.counting[i] {
			count = s.counts[i]
		}
		written := officeNumber(level.format, count)
		if level.digits > 0 || (levels[depth].isLegal && level.format != "decimalZero" && level.format != "none" && level.format != "bullet") {
			written = fmt.Sprintf("%0*d", level.digits, count)
		}
		number = strings.ReplaceAll(number, place, written)
	}
	return number
}
