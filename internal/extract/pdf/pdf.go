// Package pdf reads PDFs with PDFium, which runs in worker processes so that a file can be stopped at the
// time limit.
package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// Detect knows a PDF by its first bytes. Under the name of one, they may come a little later.
func (p Pool) Detect(c reading.Clues) *reading.Format {
	if c.HasMagic("%PDF-") || (c.MimeType == mimetype.PDF && bytes.Contains(c.Head, []byte("%PDF-"))) {
		return reading.Large(p.readFile)
	}
	return nil
}

// page is what a worker has found on a page.
type page struct {
	Runs        []run
	Annotations []pageAnnotation
	Attachments []attachedFile
	// Scanned is set if the page shows something, but holds no text or only a stamp.
	Scanned bool
}

// run is a stretch of a page's text, with its line breaks.
type run struct {
	Mark body.Mark
	Text string
}

// pageAnnotation is a form field, text typed on the page, or a note.
type pageAnnotation struct {
	// Note is the label of a note, such as "comment".
	Note          string
	Text          string
	Mark          body.Mark
	IsBox, Ticked bool
}

type attachedFile struct {
	Name string
	Data []byte
}

func (p Pool) readFile(r *reading.Reading, file *io.SectionReader) error {
	content, whyUnread, err := p.askWorker(r, file)
	if err != nil {
		return err
	}
	sizeBefore := r.TextSize()
	mendBrokenWords(content.Pages)
	var scanned []int
	for i, page := range content.Pages {
		r.Page(i + 1)
		writePage(r, page)
		r.EndParagraph()
		if page.Scanned {
			scanned = append(scanned, i+1)
		}
		for _, attachment := range page.Attachments {
			r.CountUnpacked(int64(len(attachment.Data)))
			if err := r.Embed(attachment.Name, "", attachment.Data); err != nil {
				return err
			}
		}
		if err := r.Check(); err != nil {
			return err
		}
	}
	hasText := r.TextSize() > sizeBefore
	switch {
	case !hasText && len(scanned) > 0:
		return fmt.Errorf("it holds no text: it may be a scan, and %w", whyUnread)
	case !hasText:
		return errors.New(strings.Join(append([]string{"it holds no text"}, content.Unread...), ": "))
	case len(scanned) > 0:
		r.Flaw(reading.PartlyRead, "no text, or only a stamp, on %s: it may be a scan, and %v", reading.NamePages(scanned), whyUnread)
	}
	for _, unread := range content.Unread {
		r.Flaw(reading.PartlyRead, "%s", unread)
	}
	return nil
}

// askWorker gives the content, and why pages in it are still marked as scanned.
// The worker is free again afterwards, since an attached PDF needs one too.
func (p Pool) askWorker(r *reading.Reading, file *io.SectionReader) (content workerReply, whyUnread, err error) {
	var w *worker
	r.OffTheClock(func() { w, err = p.take(r.Context()) })
	if err != nil {
		return content, nil, err
	}
	defer p.giveBack(w)
	if content, err = w.read(r.Context(), file); err != nil {
		return content, nil, err
	}
	if !r.MayConvert() || !slices.ContainsFunc(content.Pages, func(page page) bool { return page.Scanned }) {
		return content, fmt.Errorf("%w with Tesseract", reading.ErrNeedsConvert), nil
	}
	whyUnread = p.recognizeScans(r, w, content.Pages)
	if errors.Is(whyUnread, reading.ErrWorkerStopped) {
		return content, nil, whyUnread
	}
	return content, whyUnread, nil
}

// recognizeScans adds their text to the scanned pages. The error says why some are left.
func (p Pool) recognizeScans(r *reading.Reading, w *worker, pages []page) error {
	ocr, err := p.programs.FindTesseract(r)
	if err != nil {
		return err
	}
	var whyUnread error
	size := 0
	for i := range pages {
		if !pages[i].Scanned {
			continue
		}
		var picture []byte
		r.OffTheClock(func() { picture, err = w.render(r.Context(), i+1) })
		if err != nil {
			return err
		}
		recognized, err := ocr.Recognize(r, bytes.NewReader(picture))
		if err != nil {
			return err
		}
		size += len(recognized[0])
		if size > body.MaxTextSize {
			return body.ErrTooMuchText
		}
		if recognized[0] == "" {
			whyUnread = errors.New("there Tesseract finds no text")
			continue
		}
		pages[i].addRecognized(recognized[0])
	}
	return whyUnread
}

// addRecognized leaves out the lines that the page holds as text, such as its stamp.
func (p *page) addRecognized(text string) {
	var known []string
	for _, run := range p.Runs {
		known = append(known, strings.Split(run.Text, "\n")...)
	}
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return slices.Contains(known, line) })
	p.Runs = append(p.Runs, run{Text: "\n" + strings.Join(lines, "\n")})
	p.Scanned = false
}

func writePage(r *reading.Reading, page page) {
	separate := func(blank string) {
		if strings.Contains(blank, "\n") {
			r.LineBreak()
		} else if blank != "" {
			r.Space()
		}
	}
	for _, run := range page.Runs {
		rest := strings.TrimLeftFunc(run.Text, unicode.IsSpace)
		text := strings.TrimRightFunc(rest, unicode.IsSpace)
		separate(run.Text[:len(run.Text)-len(rest)])
		if run.Mark == body.Plain && text != "" {
			r.Verbatim(text)
		} else {
			r.Marked(run.Mark, text)
		}
		separate(rest[len(text):])
	}
	for _, annotation := range page.Annotations {
		if annotation.Note != "" {
			r.Note(annotation.Note, annotation.Text)
			continue
		}
		r.LineBreak()
		if annotation.IsBox {
			r.Checkbox(annotation.Ticked)
		}
		r.Marked(annotation.Mark, annotation.Text)
	}
}
