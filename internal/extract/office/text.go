package office

import (
	"cmp"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
)

// ListLevels is how deep a list goes in Word and PowerPoint.
const ListLevels = 9

// drawingCount is where one level of a shape's list stands.
type drawingCount struct {
	scheme       string
	start, count int
}

// drawingLevel is what a level of a shape's text inherits.
type drawingLevel struct {
	bullet           *Node
	strike, baseline string
}

// DrawingText writes the paragraphs of a shape, a title or a label. The inherited list styles come nearest first.
func (a *File) DrawingText(text *Node, inherited ...*Node) {
	styles := append([]*Node{text.Child("lstStyle")}, inherited...)
	var counts [ListLevels]drawingCount
	var levels [ListLevels]*drawingLevel
	for paragraph := range text.All("p") {
		if a.Check() != nil {
			return
		}
		properties := paragraph.Child("pPr")
		depth := min(max(properties.Number("lvl", 0), 0), ListLevels-1)
		if levels[depth] == nil {
			levels[depth] = inheritedDrawingLevel(styles, depth)
		}
		a.EndParagraph()
		// An empty paragraph shows no number, and takes none.
		if paragraph.HasText() {
			clear(counts[depth+1:])
			a.drawingBullet(cmp.Or(drawingBulletOf(properties), levels[depth].bullet), properties, &counts[depth])
		}
		a.drawingRuns(paragraph, levels[depth])
		a.EndParagraph()
	}
}

func inheritedDrawingLevel(styles []*Node, depth int) *drawingLevel {
	var level drawingLevel
	for _, style := range styles {
		properties := style.Child("lvl" + strconv.Itoa(depth+1) + "pPr")
		level.bullet = cmp.Or(level.bullet, drawingBulletOf(properties))
		level.strike = cmp.Or(level.strike, properties.Child("defRPr").Attr("strike"))
		level.baseline = cmp.Or(level.baseline, properties.Child("defRPr").Attr("baseline"))
	}
	return &level
}

func drawingBulletOf(properties *Node) *Node {
	return cmp.Or(properties.Child("buNone"), properties.Child("buAutoNum"), properties.Child("buChar"), properties.Child("buBlip"))
}

func (a *File) drawingBullet(bullet, properties *Node, list *drawingCount) {
	if bullet.Name() != "buAutoNum" {
		*list = drawingCount{}
		if bullet.Name() == "buChar" || bullet.Name() == "buBlip" {
			a.SignBullet(properties.Child("buFont").Attr("typeface"), cmp.Or(bullet.Attr("char"), "•"))
		}
		return
	}
	fresh := drawingCount{scheme: bullet.Attr("type"), start: bullet.Number("startAt", 1)}
	if list.scheme != fresh.scheme || list.start != fresh.start {
		*list = fresh
	}
	a.ListNumber(drawingNumber(list.scheme, list.start+list.count))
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
	number := ListNumber(format, n)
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

func (a *File) drawingRuns(parent *Node, level *drawingLevel) {
	properties := parent.Child("rPr")
	for _, n := range parent.Children() {
		if a.Check() != nil {
			return
		}
		switch n.Name() {
		case "br":
			a.LineBreak()
		case "oMath":
			a.Space()
			a.Text(Equation(n))
			a.Space()
		case "t":
			a.Marked(level.mark(properties), drawingSymbols(properties, n.Content()))
		default:
			a.drawingRuns(n, level)
		}
	}
}

func (l *drawingLevel) mark(run *Node) body.Mark {
	// The strict form of the standard writes "30%" where the usual one has 30000.
	baseline, _ := strconv.ParseFloat(strings.TrimSuffix(cmp.Or(run.Attr("baseline"), l.baseline), "%"), 64)
	switch strike := cmp.Or(run.Attr("strike"), l.strike); {
	case strike == "sngStrike" || strike == "dblStrike":
		return body.Struck
	case baseline > 0:
		return body.Superscript
	case baseline < 0:
		return body.Subscript
	}
	return body.Plain
}

// drawingSymbols applies a run's symbol font only to the characters of the private area, as PowerPoint does.
func drawingSymbols(run *Node, text string) string {
	font := run.Child("sym").Attr("typeface")
	text = strings.Map(func(r rune) rune {
		if r&^0xff != symbolFontBase {
			return r
		}
		return []rune(Symbols(font, string(r)))[0]
	}, text)
	return Symbols(run.Child("latin").Attr("typeface"), text)
}
