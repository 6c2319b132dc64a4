// Package pptx reads PowerPoint presentations, with a page for each slide.
package pptx

import (
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/reading"
)

// Kind says how a presentation is known and read.
func Kind() office.Kind {
	return office.Kind{Root: "presentation", UsualPart: "ppt/presentation.xml", Read: read}
}

// reader reads a presentation, with a page for each slide.
type reader struct {
	*office.File
	embedded map[string]bool
	layouts  map[string]*layout
	// layoutLines are those that have been written, since a layout's text stands on many slides.
	layoutLines map[string]bool
	// pictureSlides are the numbers of the slides that are only a picture, and were not read.
	pictureSlides []string
}

func read(a *office.File, main string) error {
	slides, err := a.ListedParts(main, "sldId")
	if err != nil {
		return err
	}
	p := reader{File: a, embedded: map[string]bool{}, layouts: map[string]*layout{}, layoutLines: map[string]bool{}}
	for i, slide := range slides {
		a.Page(i + 1)
		if err := p.slide(slide.Name, i+1); err != nil {
			return err
		}
	}
	p.reportPictureSlides()
	return a.Check()
}

func (p *reader) slide(name string, number int) error {
	part, err := p.LinkedPart(name)
	if err != nil {
		return err
	}
	root, err := p.Tree(name)
	if err != nil {
		return err
	}
	layout := p.layoutOf(part, "slideLayout")
	d := office.Drawing{Part: part, Embedded: p.embedded, Inherited: layout.listStyles}
	write := func() {
		d.Shape(root)
		pictures := office.DrawingPictures(root)
		if !d.HasContent && len(pictures) > 0 && !d.Recognize(pictures) {
			p.pictureSlides = append(p.pictureSlides, strconv.Itoa(number))
		}
	}
	if office.IsFalse(root.Attr("show")) {
		p.NoteLines("hidden slide", p.LinesOf(write))
	} else {
		write()
	}
	p.layoutText(root, layout)
	for _, notes := range part.Targets("notesSlide") {
		part.ReadAside(notes, p.speakerNotes)
	}
	for _, comments := range part.Targets("comments") {
		part.ReadAside(comments, p.comments)
	}
	p.EndParagraph()
	return p.Check()
}

func (p *reader) speakerNotes(part string) error {
	root, err := p.Tree(part)
	p.NoteLines("speaker notes", p.LinesOf(func() {
		for shape := range root.All("sp") {
			if !office.IsSlideMargin(shape) {
				p.DrawingText(shape.Child("txBody"))
			}
		}
	}))
	return err
}

// comments reads both kinds: the old with plain text, and the modern with paragraphs and replies.
func (p *reader) comments(part string) error {
	root, err := p.Tree(part)
	for comment := range root.All("cm") {
		p.Note("comment", comment.Child("text").Content())
		p.NoteLines("comment", p.LinesOf(func() {
			p.DrawingText(comment.Child("txBody"))
			for reply := range comment.All("reply") {
				p.DrawingText(reply.Child("txBody"))
			}
		}))
	}
	return err
}

func (p *reader) reportPictureSlides() {
	const mostNamed = 10
	slides := p.pictureSlides
	switch {
	case len(slides) == 1:
		p.Flaw(reading.PartlyRead, "slide %s is only a picture; %v", slides[0], reading.ErrNeedsConvert)
	case len(slides) > 1:
		named := strings.Join(slides[:min(len(slides), mostNamed)], ", ")
		if len(slides) > mostNamed {
			named += fmt.Sprintf(" and %d more", len(slides)-mostNamed)
		}
		p.Flaw(reading.PartlyRead, "slides %s are only pictures; --convert reads them", named)
	}
}
