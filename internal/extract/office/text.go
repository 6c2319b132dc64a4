package extract

import (
	"cmp"
	"strconv"
	"strings"
)

// officeListLevels is how deep a list goes in Word and PowerPoint.
const officeListLevels = 9

// drawingCount is where one level of a shape's list stands.
type drawingCount struct {
	scheme       string
	start, count int
}

// drawingLevel is what a level of a shape's text inherits.
type drawingLevel struct {
	bullet           *officeNode
	strike, baseline string
}

// drawingText writes the paragraphs of a shape, a title or a label. The inherited list styles come nearest first.
func (a *officeFile) drawingText(text *officeNode, inherited ...*officeNode) {
	styles := append([]*officeNode{text.child("lstStyle")}, inherited...)
	var counts [officeListLevels]drawingCount
	var levels [officeListLevels]*drawingLevel
	for paragraph := range text.all("p") {
		if a.check() != nil {
			return
		}
		properties := paragraph.child("pPr")
		depth := min(max(properties.number("lvl", 0), 0), officeListLevels-1)
		if levels[depth] == nil {
			levels[depth] = inheritedDrawingLevel(styles, depth)
		}
		a.endParagraph()
		// An empty paragraph shows no number, and takes none.
		if paragraph.hasText() {
			clear(counts[depth+1:])
			a.drawingBullet(cmp.Or(drawingBulletOf(properties), levels[depth].bullet), properties, &counts[depth])
		}
		a.drawingRuns(paragraph, levels[depth])
		a.endParagraph()
	}
}

func inheritedDrawingLevel(styles []*officeNode, depth int) *drawingLevel {
	var level drawingLevel
	for _, style := range styles {
		properties := style.child("lvl" + strconv.Itoa(depth+1) + "pPr")
		level.bullet = cmp.Or(level.bullet, drawingBulletOf(properties))
		level.strike = cmp.Or(level.strike, properties.child("defRPr").attr("strike"))
		level.baseline = cmp.Or(level.baseline, properties.child("defRPr").attr("baseline"))
	}
	return &level
}

func drawingBulletOf(properties *officeNode) *officeNode {
	return cmp.Or(properties.child("buNone"), properties.child("buAutoNum"), properties.child("buChar"), properties.child("buBlip"))
}

func (a *officeFile) drawingBullet(bullet, properties *officeNode, list *drawingCount) {
	if bullet.name() != "buAutoNum" {
		*list = drawingCount{}
		if bullet.name() == "buChar" || bullet.name() == "buBlip" {
			a.officeBullet(properties.child("buFont").attr("typeface"), cmp.Or(bullet.attr("char"), "•"))
		}
		return
	}
	fresh := drawingCount{scheme: bullet.attr("type"), start: bullet.number("startAt", 1)}
	if list.scheme != fresh.scheme || list.start != fresh.start {
		*list = fresh
	}
	a.listNumber(drawingNumber(list.scheme, list.start+list.count))
	list.count++
}

// drawingNumber writes a number in a scheme such as "alphaLcParenBoth".
func drawingNumber(scheme string, n int) string {
	format := "decimal"
	switch {
	case strings.HasPrefix(scheme, "alphaLc"):
		format = "lowerLetter"
	case strings.HasPrefix(scheme, "alphaUc"):
		format = "upperLetter"
	case strings.HasPrefix(scheme, "romanLc"):
		format = "lowerRoman"
	case strings.HasPrefix(scheme, "romanUc"):
		format = "upperRoman"
	}
	number := officeNumber(format, n)
	switch {
	case strings.HasSuffix(scheme, "ParenBoth"):
		return "(" + number + ")"
	case strings.HasSuffix(scheme, "ParenR"):
		return number + ")"
	case strings.HasSuffix(scheme, "Plain"):
		return number
	}
	return number + "."
}

func (a *officeFile) drawingRuns(parent *officeNode, level *drawingLevel) {
	properties := parent.child("rPr")
	for _, n := range parent.children() {
		if a.check() != nil {
			return
		}
		switch n.name() {
		case "br":
			a.lineBreak()
		case "oMath":
			a.space()
			a.text(officeMath(n))
			a.space()
		case "t":
			a.marked(level.mark(properties), drawingSymbols(properties, n.content()))
		default:
			a.drawingRuns(n, level)
		}
	}
}

func (l *drawingLevel) mark(run *officeNode) mark {
	// The strict form of the standard writes "30%" where the usual one has 30000.
	baseline, _ := strconv.ParseFloat(strings.TrimSuffix(cmp.Or(run.attr("baseline"), l.baseline), "%"), 64)
	switch strike := cmp.Or(run.attr("strike"), l.strike); {
	case strike == "sngStrike" || strike == "dblStrike":
		return struck
	case baseline > 0:
		return superscript
	case baseline < 0:
		return subscript
	}
	return plain
}

// drawingSymbols applies a run's symbol font only to the characters of the private area, as PowerPoint does.
func drawingSymbols(run *officeNode, text string) string {
	font := run.child("sym").attr("typeface")
	text = strings.Map(func(r rune) rune {
		if r&^0xff != symbolFontBase {
			return r
		}
		return []rune(officeSymbols(font, string(r)))[0]
	}, text)
	return officeSymbols(run.child("latin").attr("typeface"), text)
}
