package extract

import (
	"fmt"
	"strconv"
	"strings"
)

// pptxDetect knows a presentation by its parts.
func pptxDetect(c clues) *format {
	if c.HasPart("ppt/", ".xml") {
		return officeFormat(readPPTX)
	}
	return nil
}

// pptxReader reads a presentation, with a page for each slide.
type pptxReader struct {
	*officeFile
	embedded map[string]bool
	layouts  map[string]*pptxLayout
	// layoutLines are those that have been written, since a layout's text stands on many slides.
	layoutLines map[string]bool
	// pictureSlides are the numbers of the slides that are only a picture, and were not read.
	pictureSlides []string
}

func readPPTX(a *officeFile) error {
	main, err := a.mainPart("ppt/presentation.xml")
	if err != nil {
		return err
	}
	slides, err := a.listedParts(main, "sldId")
	if err != nil {
		return err
	}
	p := pptxReader{officeFile: a, embedded: map[string]bool{}, layouts: map[string]*pptxLayout{}, layoutLines: map[string]bool{}}
	for i, slide := range slides {
		a.page(i + 1)
		if err := p.slide(slide.name, i+1); err != nil {
			return err
		}
	}
	p.reportPictureSlides()
	return a.check()
}

func (p *pptxReader) slide(name string, number int) error {
	part, err := p.officePart(name)
	if err != nil {
		return err
	}
	root, err := p.tree(name)
	if err != nil {
		return err
	}
	layout := p.layoutOf(part, "slideLayout")
	d := drawing{officePart: part, embedded: p.embedded, inherited: layout.listStyles}
	write := func() {
		d.shape(root)
		pictures := drawingPictures(root)
		if !d.hasContent && len(pictures) > 0 && !d.recognize(pictures) {
			p.pictureSlides = append(p.pictureSlides, strconv.Itoa(number))
		}
	}
	if officeFalse(root.attr("show")) {
		p.noteLines("hidden slide", p.linesOf(write))
	} else {
		write()
	}
	p.layoutText(root, layout)
	for _, notes := range part.targets("notesSlide") {
		part.readAside(notes, p.speakerNotes)
	}
	for _, comments := range part.targets("comments") {
		part.readAside(comments, p.comments)
	}
	p.endParagraph()
	return p.check()
}

func (p *pptxReader) speakerNotes(part string) error {
	root, err := p.tree(part)
	p.noteLines("speaker notes", p.linesOf(func() {
		for shape := range root.all("sp") {
			if !isSlideMargin(shape) {
				p.drawingText(shape.child("txBody"))
			}
		}
	}))
	return err
}

// comments reads both kinds: the old with plain text, and the modern with paragraphs and replies.
func (p *pptxReader) comments(part string) error {
	root, err := p.tree(part)
	for comment := range root.all("cm") {
		p.note("comment", comment.child("text").content())
		p.noteLines("comment", p.linesOf(func() {
			p.drawingText(comment.child("txBody"))
			for reply := range comment.all("reply") {
				p.drawingText(reply.child("txBody"))
			}
		}))
	}
	return err
}

func (p *pptxReader) reportPictureSlides() {
	const mostNamed = 10
	slides := p.pictureSlides
	switch {
	case len(slides) == 1:
		p.flaw(PartlyRead, "slide %s is only a picture; %v", slides[0], ErrNeedsConvert)
	case len(slides) > 1:
		named := strings.Join(slides[:min(len(slides), mostNamed)], ", ")
		if len(slides) > mostNamed {
			named += fmt.Sprintf(" and %d more", len(slides)-mostNamed)
		}
		p.flaw(PartlyRead, "slides %s are only pictures; --convert reads them", named)
	}
}

// isSlideMargin reports a placeholder for the slide's number, date, header or footer.
func isSlideMargin(shape *officeNode) bool {
	kind := pptxPlaceholder(shape).attr("type")
	return kind == "sldNum" || kind == "dt" || kind == "hdr" || kind == "ftr"
}

func pptxPlaceholder(shape *officeNode) *officeNode { return shape.child("nvSpPr", "nvPr", "ph") }
