// Package extract gets the text out of documents, as their authors see it, within limits on size, memory
// and time. It finds out a file's format, and hands the file to the package for that format.
package extract

import (
	"cmp"
	"context"
	"io"
	"strings"

	"golang.org/x/text/encoding"

	"unique-cli/internal/api"
	"unique-cli/internal/extract/convert"
	"unique-cli/internal/extract/pdf"
	"unique-cli/internal/extract/reading"
)

// WorkerArg is the first argument with which an Extractor starts this program
// again. The program must then call RunWorker with the second.
const WorkerArg = pdf.WorkerArg

// RunWorker reads PDFs for the Extractor that has started this process, until in ends.
func RunWorker(cacheDir string, in io.Reader, out io.Writer) error {
	return pdf.RunWorker(cacheDir, in, out)
}

// The errors that callers tell apart. Each is explained where it is defined.
var (
	ErrUnsupported   = reading.ErrUnsupported
	ErrNeedsConvert  = reading.ErrNeedsConvert
	ErrNoConverter   = convert.ErrNoConverter
	ErrEngine        = reading.ErrEngine
	ErrWorkerStopped = reading.ErrWorkerStopped
)

// Flaw is something wrong with a document that still has text.
type Flaw = reading.Flaw

// FlawKind sorts the flaws, for counting.
type FlawKind = reading.FlawKind

// The kinds of flaw.
const (
	PartlyRead      = reading.PartlyRead
	GuessedEncoding = reading.GuessedEncoding
	LeftOut         = reading.LeftOut
	BadDate         = reading.BadDate
	BadMetadata     = reading.BadMetadata
)

// Document is what was read from a file.
type Document reading.Document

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
	options  Options
	programs *convert.Runner
	pdf      pdf.Pool
}

// New starts nothing yet.
func New(options Options) *Extractor {
	programs := convert.NewRunner()
	return &Extractor{options: options, programs: programs, pdf: pdf.NewPool(options.EngineCache, programs)}
}

// StopWorkers ends the idle PDF workers. The next PDF starts one again.
func (e *Extractor) StopWorkers() { e.pdf.StopIdle() }

// Read extracts a file. Its content decides the format, and mimeType only where
// that leaves doubt. The error says why it has no text.
func (e *Extractor) Read(ctx context.Context, mimeType string, file *io.SectionReader) (Document, error) {
	with := reading.Settings{Detect: e.detect, Encoding: e.options.Encoding, Convert: e.options.Convert, MaxTime: reading.MaxTime}
	doc, err := reading.Run(ctx, with, mimeType, file)
	return Document(doc), err
}

// Note says what is wrong with the text, as the embedded knowledge base says it of its own files.
func (d Document) Note() (note api.IngestionNote) {
	var details []string
	for _, flaw := range d.Flaws {
		switch flaw.Kind {
		case PartlyRead:
			note.State = api.StatePartlyRead
		case GuessedEncoding:
			note.State = cmp.Or(note.State, api.StateGuessedEncoding)
		default:
			continue
		}
		details = append(details, flaw.Detail)
	}
	note.Detail = strings.Join(details, "; ")
	return note
}
