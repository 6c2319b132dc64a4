package extract

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/text/mimetype"
)

// detect knows a PDF by its first bytes. Under the name of one, they may come a little later.
func (p workerPool) detect(c clues) *format {
	if c.HasMagic("%PDF-") || (c.MimeType == mimetype.PDF && bytes.Contains(c.Head, []byte("%PDF-"))) {
		return large(p.readPDFFile)
	}
	return nil
}

// pdfPage is what a worker has found on a page.
type pdfPage struct {
	Runs        []pdfRun
	Annotations []pdfAnnotation
	Attachments []pdfAttachment
	// Scanned is set if the page shows something, but holds no text or only a stamp.
	Scanned bool
}

// pdfRun is a stretch of a page's text, with its line breaks.
type pdfRun struct {
	Mark mark
	Text string
}

// pdfAnnotation is a form field, text typed on the page, or a note.
type pdfAnnotation struct {
	// Note is the label of a note, such as "comment".
	Note          string
	Text          string
	Mark          mark
	IsBox, Ticked bool
}

type pdfAttachment struct {
	Name string
	Data []byte
}

func (p workerPool) readPDFFile(r *reading, file *io.SectionReader) error {
	content, whyUnread, err := p.askPDFWorker(r, file)
	if err != nil {
		return err
	}
	sizeBefore := r.textSize()
	mendBrokenWords(content.Pages)
	var scanned []int
	for i, page := range content.Pages {
		r.page(i + 1)
		writePDFPage(r, page)
		r.endParagraph()
		if page.Scanned {
			scanned = append(scanned, i+1)
		}
		for _, attachment := range page.Attachments {
			r.countUnpacked(int64(len(attachment.Data)))
			if err := r.embed(attachment.Name, "", attachment.Data); err != nil {
				return err
			}
		}
		if err := r.check(); err != nil {
			return err
		}
	}
	hasText := r.textSize() > sizeBefore
	switch {
	case !hasText && len(scanned) > 0:
		return fmt.Errorf("it holds no text: it may be a scan, and %w", whyUnread)
	case !hasText:
		return errors.New(strings.Join(append([]string{"it holds no text"}, content.Unread...), ": "))
	case len(scanned) > 0:
		r.flaw(PartlyRead, "no text, or only a stamp, on %s: it may be a scan, and %v", namePages(scanned), whyUnread)
	}
	for _, unread := range content.Unread {
		r.flaw(PartlyRead, "%s", unread)
	}
	return nil
}

// askPDFWorker gives the content, and why pages in it are still marked as scanned.
// The worker is free again afterwards, since an attached PDF needs one too.
func (p workerPool) askPDFWorker(r *reading, file *io.SectionReader) (content workerReply, whyUnread, err error) {
	var w *worker
	r.offTheClock(func() { w, err = p.take(r.context()) })
	if err != nil {
		return content, nil, err
	}
	defer p.giveBack(w)
	if content, err = w.read(r.context(), file); err != nil {
		return content, nil, err
	}
	if !r.mayConvert() || !slices.ContainsFunc(content.Pages, func(page pdfPage) bool { return page.Scanned }) {
		return content, fmt.Errorf("%w with Tesseract", ErrNeedsConvert), nil
	}
	whyUnread = p.recognizeScans(r, w, content.Pages)
	if errors.Is(whyUnread, ErrWorkerStopped) {
		return content, nil, whyUnread
	}
	return content, whyUnread, nil
}

// recognizeScans adds their text to the scanned pages. The error says why some are left.
func (p workerPool) recognizeScans(r *reading, w *worker, pages []pdfPage) error {
	ocr, err := p.programs.findTesseract(r)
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
		r.offTheClock(func() { picture, err = w.render(r.context(), i+1) })
		if err != nil {
			return err
		}
		recognized, err := ocr.recognize(r, bytes.NewReader(picture))
		if err != nil {
			return err
		}
		size += len(recognized[0])
		if size > MaxTextSize {
			return errTooMuchText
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
func (p *pdfPage) addRecognized(text string) {
	var known []string
	for _, run := range p.Runs {
		known = append(known, strings.Split(run.Text, "\n")...)
	}
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return slices.Contains(known, line) })
	p.Runs = append(p.Runs, pdfRun{Text: "\n" + strings.Join(lines, "\n")})
	p.Scanned = false
}

func writePDFPage(r *reading, page pdfPage) {
	separate := func(blank string) {
		if strings.Contains(blank, "\n") {
			r.lineBreak()
		} else if blank != "" {
			r.space()
		}
	}
	for _, run := range page.Runs {
		rest := strings.TrimLeftFunc(run.Text, unicode.IsSpace)
		text := strings.TrimRightFunc(rest, unicode.IsSpace)
		separate(run.Text[:len(run.Text)-len(rest)])
		if run.Mark == plain && text != "" {
			r.verbatim(text)
		} else {
			r.marked(run.Mark, text)
		}
		separate(rest[len(text):])
	}
	for _, annotation := range page.Annotations {
		if annotation.Note != "" {
			r.note(annotation.Note, annotation.Text)
			continue
		}
		r.lineBreak()
		if annotation.IsBox {
			r.checkbox(annotation.Ticked)
		}
		r.marked(annotation.Mark, annotation.Text)
	}
}
