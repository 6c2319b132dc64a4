package extract

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// detectPicture knows the pictures that Tesseract reads.
func (p *runner) detectPicture(c clues) *format {
	if isPicture(c.Head) {
		return large(p.readPicture)
	}
	return nil
}

// pictureError is both an unread kind of file and one that --convert reads.
type pictureError struct{}

func (pictureError) Error() string {
	return fmt.Sprintf("it is a picture: %v with Tesseract", ErrNeedsConvert)
}

func (pictureError) Unwrap() []error { return []error{ErrNeedsConvert, ErrUnsupported} }

func (p *runner) readPicture(r *reading, file *io.SectionReader) error {
	if !r.mayConvert() {
		return pictureError{}
	}
	ocr, err := p.findTesseract(r)
	if err != nil {
		return err
	}
	pages, err := ocr.recognize(r, file)
	if err != nil {
		return err
	}
	var empty []int
	for i, text := range pages {
		if len(pages) > 1 {
			r.page(i + 1)
		}
		if text == "" {
			empty = append(empty, i+1)
		}
		r.verbatim(text)
	}
	if len(empty) == len(pages) {
		return errors.New("it is a picture in which Tesseract finds no text")
	}
	if len(empty) > 0 {
		r.flaw(PartlyRead, "Tesseract finds no text on %s", namePages(empty))
	}
	return r.check()
}

// tesseract is the installed program, with the options that its data allows.
type tesseract struct {
	runner  *runner
	program string
	options []string
}

func (p *runner) findTesseract(r *reading) (tesseract, error) {
	program, err := findProgram("Tesseract (tesseract)", usualPlaces("tesseract")...)
	if err != nil {
		return tesseract{}, err
	}
	var installed []string
	err = p.convert(r, "Tesseract", program, func(ctx context.Context, c converter) error {
		list, err := c.run(ctx, "--list-langs")
		installed = strings.Fields(list)
		return err
	})
	if err != nil {
		return tesseract{}, err
	}
	languages := slices.DeleteFunc([]string{"eng", "deu", "fra", "ita"}, func(language string) bool {
		return !slices.Contains(installed, language)
	})
	if len(languages) == 0 {
		return tesseract{}, fmt.Errorf("it needs Tesseract's data for eng, deu, fra or ita, which %w", ErrNoConverter)
	}
	options := []string{"-l", strings.Join(languages, "+")}
	if slices.Contains(installed, "osd") {
		options = append(options, "--psm", "1") // also pages that were scanned sideways
	}
	return tesseract{runner: p, program: program, options: options}, nil
}

// recognize gives the text of each page of a picture.
func (t tesseract) recognize(r *reading, picture io.Reader) (pages []string, err error) {
	err = t.runner.convert(r, "Tesseract", t.program, func(ctx context.Context, c converter) error {
		if err := c.save("input", picture); err != nil {
			return err
		}
		text, err := c.run(ctx, append([]string{"input", "stdout"}, t.options...)...)
		for page := range strings.SplitSeq(strings.TrimSuffix(text, "\f"), "\f") {
			pages = append(pages, strings.TrimSpace(strings.ReplaceAll(page, "\r\n", "\n")))
		}
		return err
	})
	return pages, err
}
