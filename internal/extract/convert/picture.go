package convert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"unique-cli/internal/extract/reading"
)

// DetectPicture knows the pictures that Tesseract reads.
func (p *Runner) DetectPicture(c reading.Clues) *reading.Format {
	if reading.IsPicture(c.Head) {
		return reading.Large(p.readPicture)
	}
	return nil
}

// pictureError is both an unread kind of file and one that --convert reads.
type pictureError struct{}

func (pictureError) Error() string {
	return fmt.Sprintf("it is a picture: %v with Tesseract", reading.ErrNeedsConvert)
}

func (pictureError) Unwrap() []error { return []error{reading.ErrNeedsConvert, reading.ErrUnsupported} }

func (p *Runner) readPicture(r *reading.Reading, file *io.SectionReader) error {
	if !r.MayConvert() {
		return pictureError{}
	}
	ocr, err := p.FindTesseract(r)
	if err != nil {
		return err
	}
	pages, err := ocr.Recognize(r, file)
	if err != nil {
		return err
	}
	var empty []int
	for i, text := range pages {
		if len(pages) > 1 {
			r.Page(i + 1)
		}
		if text == "" {
			empty = append(empty, i+1)
		}
		r.Verbatim(text)
	}
	if len(empty) == len(pages) {
		return errors.New("it is a picture in which Tesseract finds no text")
	}
	if len(empty) > 0 {
		r.Flaw(reading.PartlyRead, "Tesseract finds no text on %s", reading.NamePages(empty))
	}
	return r.Check()
}

// Tesseract is the installed program, with the options that its data allows.
type Tesseract struct {
	runner  *Runner
	program string
	options []string
}

// FindTesseract looks for the program, and asks it which languages it has.
func (p *Runner) FindTesseract(r *reading.Reading) (Tesseract, error) {
	program, err := findProgram("Tesseract (tesseract)", usualPlaces("tesseract")...)
	if err != nil {
		return Tesseract{}, err
	}
	var installed []string
	err = p.convert(r, "Tesseract", program, func(ctx context.Context, c converter) error {
		list, err := c.run(ctx, "--list-langs")
		installed = strings.Fields(list)
		return err
	})
	if err != nil {
		return Tesseract{}, err
	}
	languages := slices.DeleteFunc([]string{"eng", "deu", "fra", "ita"}, func(language string) bool {
		return !slices.Contains(installed, language)
	})
	if len(languages) == 0 {
		return Tesseract{}, fmt.Errorf("it needs Tesseract's data for eng, deu, fra or ita, which %w", ErrNoConverter)
	}
	options := []string{"-l", strings.Join(languages, "+")}
	if slices.Contains(installed, "osd") {
		options = append(options, "--psm", "1") // also pages that were scanned sideways
	}
	return Tesseract{runner: p, program: program, options: options}, nil
}

// Recognize gives the text of each page of a picture.
func (t Tesseract) Recognize(r *reading.Reading, picture io.Reader) (pages []string, err error) {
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
