package docx

import (
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/office"
)

// A picture of at least this size, in points, fills most of a page, as a scan does.
const (
	scanWidth   = 360
	scanHeight  = 500
	emuPerPoint = 12700
)

// anchored is a drawing or an object, with the mark of the run that holds it.
type anchored struct {
	node *office.Node
	mark body.Mark
}

// sheet is what stands between two of the page breaks that the file records.
type sheet struct {
	hasContent bool
	pictures   []string
}

// anchor keeps a drawing for the end of its paragraph, so that it does not split a sentence.
// Its pictures count at once, since a page may end before the paragraph does.
func (s *story) anchor(n *office.Node) {
	s.anchored = append(s.anchored, anchored{node: n, mark: s.run.mark()})
	hasContent := n.HasText() || slices.ContainsFunc([]string{"chart", "relIds", "OLEObject"}, func(name string) bool { return n.First(name) != nil })
	if hasContent {
		s.sheet.hasContent = true
		return
	}
	pictures := office.DrawingPictures(n)
	if s.isBody && fillsPage(n) {
		s.pagePictures(pictures)
	} else {
		s.sheet.pictures = append(s.sheet.pictures, pictures...)
	}
}

func (s *story) writeAnchored() {
	anchored := s.anchored
	s.anchored = nil
	for _, item := range anchored {
		d := office.Drawing{Part: s.Part, Embedded: s.doc.embedded, TextBox: s.textBox}
		if item.mark == body.Hidden {
			s.NoteLines("hidden", s.LinesOf(func() { d.Shape(item.node) }))
		} else {
			d.Shape(item.node)
		}
		s.EndParagraph()
	}
}

func (s *story) textBox(content *office.Node) {
	story := s.doc.newStory(s.Part)
	story.elements(content)
	story.writeAnchored()
}

// endSheet notices a page that was only a picture.
func (s *story) endSheet() {
	if s.isBody && !s.sheet.hasContent {
		s.pagePictures(s.sheet.pictures)
	}
	s.sheet = sheet{}
}

func (s *story) pagePictures(pictures []string) {
	d := office.Drawing{Part: s.Part, Embedded: s.doc.embedded}
	if len(pictures) > 0 && !d.Recognize(pictures) {
		s.doc.unreadPictures++
	}
}

func fillsPage(n *office.Node) bool {
	extent := n.First("extent")
	width := float64(extent.Number("cx", 0)) / emuPerPoint
	height := float64(extent.Number("cy", 0)) / emuPerPoint
	if extent == nil {
		style := n.First("shape").Attr("style")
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
