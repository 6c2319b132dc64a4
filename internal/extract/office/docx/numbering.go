package docx

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/extract/office"
)

// longestNumberPattern bounds the text round a list's number, which every paragraph of the list repeats.
const longestNumberPattern = 255

// level says how one level of a list is numbered.
type level struct {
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

// scheme is what Word calls an abstract numbering. The lists that share one count on from each other.
type scheme struct {
	levels [office.ListLevels]*level
	// styleLink names the style whose list has the real levels.
	styleLink string
	counts    [office.ListLevels]int
	counting  [office.ListLevels]bool
}

type list struct {
	scheme string
	levels [office.ListLevels]*level
	// restarts hold the numbers at which levels start, until the list first uses them.
	restarts map[int]int
}

type numbering struct {
	schemes map[string]*scheme
	lists   map[string]*list
	// byStyle holds the schemes that list styles define.
	byStyle map[string]*scheme
}

func newNumbering() *numbering {
	return &numbering{schemes: map[string]*scheme{}, lists: map[string]*list{}, byStyle: map[string]*scheme{}}
}

func depth(n *office.Node, attribute string) int {
	return min(max(n.Number(attribute, 0), 0), office.ListLevels-1)
}

func (m *numbering) add(n *office.Node) error {
	switch n.Name() {
	case "abstractNum":
		scheme := &scheme{styleLink: n.Child("numStyleLink").Val()}
		for level := range n.All("lvl") {
			depth := depth(level, "ilvl")
			scheme.levels[depth] = cmp.Or(scheme.levels[depth], levelOf(level))
		}
		m.schemes[n.Attr("abstractNumId")] = scheme
		if style := n.Child("styleLink").Val(); style != "" {
			m.byStyle[style] = scheme
		}
	case "num":
		list := &list{scheme: n.Child("abstractNumId").Val(), restarts: map[int]int{}}
		for override := range n.All("lvlOverride") {
			depth := depth(override, "ilvl")
			if level := override.Child("lvl"); level != nil {
				list.levels[depth] = levelOf(level)
			}
			if start := override.Child("startOverride"); start != nil {
				list.restarts[depth] = start.Number("val", 0)
			}
		}
		m.lists[n.Attr("numId")] = list
	}
	return nil
}

func levelOf(n *office.Node) *level {
	pattern := []rune(n.Child("lvlText").Val())
	level := &level{
		start:        n.Child("start").Number("val", 0),
		restartAfter: n.Child("lvlRestart").Number("val", office.ListLevels),
		format:       n.First("numFmt").Val(),
		pattern:      string(pattern[:min(len(pattern), longestNumberPattern)]),
		font:         n.Child("rPr", "rFonts").Attr("ascii"),
		style:        n.Child("pStyle").Val(),
		isLegal:      n.Child("isLgl").IsOn(),
	}
	// A custom format is given by example: "001, 002, 003, ...".
	if example, _, _ := strings.Cut(n.First("numFmt").Attr("format"), ","); strings.HasPrefix(example, "0") {
		level.digits = min(len(example), longestNumberPattern)
	}
	return level
}

// next counts a paragraph, and gives its level and its number. The level is nil if it is in no list.
func (m *numbering) next(format format, style string, styles *styles) (*level, string) {
	list := m.lists[format.list.Val()]
	if list == nil || format.list.Val() == "0" {
		return nil, ""
	}
	scheme := m.schemeOf(list, styles)
	if scheme == nil {
		return nil, ""
	}
	depth := depth(format.level, "val")
	var levels [office.ListLevels]*level
	for i := range levels {
		levels[i] = cmp.Or(list.levels[i], scheme.levels[i], &level{format: "none"})
	}
	if format.level == nil {
		depth = depthOfStyle(levels, style, styles)
	}
	scheme.count(list, levels, depth)
	return levels[depth], scheme.number(levels, depth)
}

func (m *numbering) schemeOf(list *list, styles *styles) *scheme {
	scheme := m.schemes[list.scheme]
	if scheme == nil || scheme.styleLink == "" {
		return scheme
	}
	if linked := m.lists[styles.format(scheme.styleLink).list.Val()]; linked != nil {
		return m.schemes[linked.scheme]
	}
	return cmp.Or(m.byStyle[scheme.styleLink], scheme)
}

// depthOfStyle finds the level that names a style, or one that the style is based on.
func depthOfStyle(levels [office.ListLevels]*level, style string, styles *styles) int {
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
func (s *scheme) count(list *list, levels [office.ListLevels]*level, depth int) {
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

func (s *scheme) number(levels [office.ListLevels]*level, depth int) string {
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
		written := office.ListNumber(level.format, count)
		if level.digits > 0 || (levels[depth].isLegal && level.format != "decimalZero" && level.format != "none" && level.format != "bullet") {
			written = fmt.Sprintf("%0*d", level.digits, count)
		}
		number = strings.ReplaceAll(number, place, written)
	}
	return number
}
