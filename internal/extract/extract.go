// Package extract gets the text out of documents, page by page, within limits
// on size, memory and time.
package extract

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"unique-cli/internal/api"
	"unique-cli/internal/mimetype"
	"unique-cli/internal/textfile"
)

// The limits for one file.
const (
	MaxFileSize     = 256 << 20
	MaxUnpackedSize = 256 << 20
	MaxTextSize     = 32 << 20
	MaxTime         = 2 * time.Minute
	maxNesting      = 256
)

// ErrUnsupported is a kind of file, such as an image, that has no text for us.
var ErrUnsupported = errors.New("this kind of file is not read")

var errTooMuchText = fmt.Errorf("its text is larger than the limit of %d MiB", MaxTextSize>>20)

// Page is some of a document's text. Its number is 0 in a document without pages.
type Page struct {
	Number int
	Text   string
}

// Document is what was read from a file.
type Document struct {
	Pages []Page
	// Metadata comes from front matter.
	Metadata map[string]api.Value
	// Warning is a flaw that left the text readable.
	Warning string

	size int
}

func (d *Document) add(number int, text string) error {
	d.size += len(text)
	if d.size > MaxTextSize {
		return errTooMuchText
	}
	if strings.TrimSpace(text) != "" {
		d.Pages = append(d.Pages, Page{Number: number, Text: strings.ReplaceAll(text, "\u00ad", "")}) // a soft hyphen would split its word
	}
	return nil
}

// Extractor is safe for concurrent use. It starts a worker process at the first PDF.
type Extractor struct {
	pdf     workerPool
	maxTime time.Duration
}

// New keeps the compiled PDF engine in cacheDir, if that is not "".
func New(cacheDir string) *Extractor {
	return &Extractor{pdf: newWorkerPool(cacheDir), maxTime: MaxTime}
}

// StopWorkers ends the idle PDF workers. The next PDF starts one again.
func (e *Extractor) StopWorkers() { e.pdf.stopIdle() }

// Read extracts a file. The error says why it has no text.
func (e *Extractor) Read(ctx context.Context, mimeType string, file *io.SectionReader) (Document, error) {
	var read func(context.Context, *io.SectionReader, *Document) error
	limit := int64(MaxFileSize)
	head := make([]byte, 4096)
	n, _ := file.ReadAt(head, 0)
	head = head[:n]
	if mimeType == mimetype.Unknown && bytes.HasPrefix(head, []byte("%PDF-")) {
		mimeType = mimetype.PDF
	}
	switch mimeType {
	case mimetype.PDF:
		if n == 0 {
			return Document{}, errors.New("it is damaged: the file is empty")
		}
		// Waiting for a worker is not this file's time.
		worker, err := e.pdf.take(ctx)
		if err != nil {
			return Document{}, err
		}
		defer e.pdf.giveBack(worker)
		read = worker.read
	case mimetype.DOCX, mimetype.DOCM:
		read = office(readDOCX)
	case mimetype.PPTX, mimetype.PPTM:
		read = office(readPPTX)
	case mimetype.XLSX, mimetype.XLSM:
		read = office(readXLSX)
	case mimetype.HTML:
		read, limit = readHTML, MaxTextSize
	default:
		if !strings.HasPrefix(mimeType, "text/") && !textfile.LooksLikeText(head) {
			return Document{}, ErrUnsupported
		}
		read, limit = readPlainText, MaxTextSize
	}
	if file.Size() > limit {
		return Document{}, fmt.Errorf("it is larger than the limit of %d MiB", limit>>20)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, e.maxTime, fmt.Errorf("it took longer than the limit of %s", e.maxTime))
	defer cancel()
	var doc Document
	err := read(ctx, file, &doc)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		return Document{}, err
	}
	return doc, nil
}

// textBuffer collects running text, without runs of blank space.
type textBuffer struct {
	strings.Builder
	pending string
}

// separate asks for a space, a tab or a line break before the next text. The strongest wins.
func (b *textBuffer) separate(with string) {
	if b.Len() > 0 && len(b.pending) <= 1 && strings.Index(" \t\n", with) >= strings.Index(" \t\n", b.pending) {
		b.pending = with
	}
}

func (b *textBuffer) write(text string) error {
	for _, r := range text {
		if unicode.IsSpace(r) {
			b.separate(" ")
			continue
		}
		b.WriteString(b.pending)
		b.WriteRune(r)
		b.pending = ""
	}
	if b.Len() > MaxTextSize {
		return errTooMuchText
	}
	return nil
}

func (b *textBuffer) take() string {
	text := b.String()
	*b = textBuffer{}
	return text
}
