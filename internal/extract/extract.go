// Package extract gets the text out of documents, as their authors see it, within
// limits on size, memory and time.
package extract

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/text/encoding"

	"unique-cli/internal/api"
)

// The limits for one file, with all that is attached to it or embedded in it.
const (
	MaxFileSize     = 256 << 20
	MaxUnpackedSize = 256 << 20
	MaxTextSize     = 32 << 20
	MaxTime         = 2 * time.Minute
	// MaxDepth is how deep attachments and embedded parts are followed.
	MaxDepth   = 3
	maxNesting = 256
)

// ErrUnsupported is a kind of file, such as a video, that has no text for us.
var ErrUnsupported = errors.New("this kind of file is not read")

// ErrNeedsConvert is wrapped by the error for a file that only --convert can read.
var ErrNeedsConvert = errors.New("--convert reads it")

var (
	errTooMuchText     = fmt.Errorf("its text is larger than the limit of %d MiB", MaxTextSize>>20)
	errTooDeep         = fmt.Errorf("it nests deeper than the limit of %d levels", maxNesting)
	errUnpacksTooLarge = fmt.Errorf("it unpacks to more than the limit of %d MiB", MaxUnpackedSize>>20)
)

// Page is some of a document's text. Its number is 0 in a document without pages.
type Page struct {
	Number int
	Text   string
}

// FlawKind sorts the flaws, for counting.
type FlawKind string

// The kinds, as they read after a count of files.
const (
	// PartlyRead means that some of the document is not in its text, such as a scanned page or an attachment.
	PartlyRead FlawKind = "partly read"
	// GuessedEncoding means that letters beyond ASCII may be wrong.
	GuessedEncoding FlawKind = "guessed encoding"
	// BadMetadata leaves the text whole.
	BadMetadata FlawKind = "unread metadata"
)

// Flaw is something wrong with a document that still has text.
type Flaw struct {
	Kind   FlawKind
	Detail string
}

// Document is what was read from a file.
type Document struct {
	Pages []Page
	// Metadata comes from a mail's header, or from front matter.
	Metadata map[string]api.Value
	Flaws    []Flaw
	// DependsOnEncoding is set if another Options.Encoding would give other text.
	DependsOnEncoding bool
}

// Options adjust an Extractor.
type Options struct {
	// EngineCache keeps the compiled PDF engine, if it is not "".
	EngineCache string
	// Encoding is that of text which is not Unicode and declares none. If it is nil, we guess.
	Encoding encoding.Encoding
	// Convert allows LibreOffice and Tesseract to be run.
	Convert bool
}

// Extractor is safe for concurrent use. It starts a worker process at the first PDF.
type Extractor struct {
	options Options
	pdf     workerPool
	maxTime time.Duration
	// converting holds a token for each converter that runs.
	converting chan struct{}
}

// New starts nothing yet.
func New(options Options) *Extractor {
	return &Extractor{options: options, pdf: newWorkerPool(options.EngineCache), maxTime: MaxTime, converting: make(chan struct{}, maxConverters)}
}

// StopWorkers ends the idle PDF workers. The next PDF starts one again.
func (e *Extractor) StopWorkers() { e.pdf.stopIdle() }

// Read extracts a file. Its content decides the format, and mimeType only where
// that leaves doubt. The error says why it has no text.
func (e *Extractor) Read(ctx context.Context, mimeType string, file *io.SectionReader) (Document, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r := &reading{ctx: ctx, extractor: e, body: &body{}, timeLeft: e.maxTime}
	r.clock = time.AfterFunc(e.maxTime, func() { cancel(fmt.Errorf("it took longer than the limit of %s", e.maxTime)) })
	r.clockStarted = time.Now()
	defer r.clock.Stop()
	err := r.read(mimeType, file)
	r.endPage()
	if err = cmp.Or(r.check(), err); err != nil {
		return Document{Metadata: r.metadata, DependsOnEncoding: r.dependsOnEncoding}, err
	}
	return Document{Pages: r.pages, Metadata: r.metadata, Flaws: r.flaws, DependsOnEncoding: r.dependsOnEncoding}, nil
}
