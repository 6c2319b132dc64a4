package extract

import (
	"slices"
	"strconv"
	"strings"
)

// A picture of at least this size, in points, fills most of a page, as a scan does.
const (
	scanWidth   = 360
	scanHeight  = 500
	emuPerPoint = 12700
)

// docxAnchored is a drawing or an object, with the mark of the run that holds it.
type docxAnchored struct {
	node *officeNode
	mark mark
}

// docxSheet is what stands between two of the page breaks that the file records.
type docxSheet struct {
	hasContent bool
	pictures   []string
}

// anchor keeps a drawing for the end of its paragraph, so that it does not split a sentence.
// Its pictures count at once, since a page may end before the paragraph does.
func (s *docxStory) anchor(n *officeNode) {
	s.anchored = append(s.anchored, docxAnchored{node: n, mark: s.run.mark()})
	hasContent := n.hasText() || slices.ContainsFunc([]string{"chart", "relIds", "OLEObject"}, func(name string) bool { return n.first(name) != nil })
	if hasContent {
		s.sheet.hasContent = true
		return
	}
	pictures := drawingPictures(n)
	if s.isBody && docxFillsPage(n) {
		s.pagePictures(pictures)
	} else {
		s.sheet.pictures = append(s.sheet.pictures, pictures...)
	}
}

func (s *docxStory) writeAnchored() {
	anchored := s.anchored
	s.anchored = nil
	for _, item := range anchored {
		d := drawing{officePart: s.officePart, embedded: s.doc.embedded, textBox: s.textBox}
		if item.mark == hidden {
			s.noteLines("hidden", s.linesOf(func() { d.shape(item.node) }))
		} else {
			d.shape(item.node)
		}
		s.endParagraph()
	}
}

func (s *docxStory) textBox(content *officeNode) {
	story := s.doc.newStory(s.officePart)
	story.elements(content)
	story.writeAnchored()
}

// endSheet notices a page that was only a picture.
func (s *docxStory) endSheet() {
	if s.isBody && !s.sheet.hasContent {
		s.pagePictures(s.sheet.pictures)
	}
	s.sheet = docxSheet{}
}

func (s *docxStory) pagePictures(pictures []string) {
	d := drawing{officePart: s.officePart, embedded: s.doc.embedded}
	if len(pictures) > 0 && !d.recognize(pictures) {
		s.doc.unreadPictures++
	}
}

func docxFillsPage(n *officeNode) bool {
	extent := n.first("extent")
	width := float64(extent.number("cx", 0)) / emuPerPoint
	height := float64(extent.number("cy", 0)) / emuPerPoint
	if extent == nil {
		style := n.first("shape").attr("style")
		width = vmlPoints(style, "width")
		height = vmlPoints(style, "height")
	}
	return min(width, height) >= scanWidth && max(width, height) >= scanHeight
}

// vmlPoints reads a length from a style such as "width:450pt;height:9in".
func vmlPoints(style, name string) float64 {
	const pointsPerInch = 72
	_, length, _ := strings.Cut(";"+strings.ReplaceAll(style, " ", ""), ";"+name+":")
	length, _, _ = strings.Cut(length, ";")
	length, isInches := strings.CutSuffix(strings.TrimSuffix(length, "pt"), "in")
	points, _ := strconv.ParseFloat(length, 64)
	if isInches {
		return points * pointsPerInch
	}
	return points
}
