package extract

import (
	"context"
	"io"

	"golang.org/x/text/encoding"
)

// Document is what was read from a file.
type Document document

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
	programs *runner
	pdf      workerPool
}

// New starts nothing yet.
func New(options Options) *Extractor {
	programs := newRunner()
	return &Extractor{options: options, programs: programs, pdf: newWorkerPool(options.EngineCache, programs)}
}

// StopWorkers ends the idle PDF workers. The next PDF starts one again.
func (e *Extractor) StopWorkers() { e.pdf.stopIdle() }

// Read extracts a file. Its content decides the format, and mimeType only where
// that leaves doubt. The error says why it has no text.
func (e *Extractor) Read(ctx context.Context, mimeType string, file *io.SectionReader) (Document, error) {
	with := readSettings{detect: e.detect, encoding: e.options.Encoding, convert: e.options.Convert, maxTime: MaxTime}
	doc, err := runReading(ctx, with, mimeType, file)
	return Document(doc), err
}
