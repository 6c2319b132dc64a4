package extract

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/text/encoding"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// document is what was read from a file.
type document struct {
	Pages []Page
	// Metadata comes from a mail's header, or from front matter.
	Metadata map[string]api.Value
	Flaws    []Flaw
	// DependsOnEncoding is set if naming another encoding would give other text.
	DependsOnEncoding bool
}

// readSettings hold for a file and for all that is attached to it or embedded in it.
type readSettings struct {
	// detect gives the format of the file or of a part. Through it, one format reads the others that it holds.
	detect func(mimeType string, file *io.SectionReader) *format
	// encoding is that of text which is not Unicode and declares none. If it is nil, we guess.
	encoding encoding.Encoding
	// convert allows other programs to be run.
	convert bool
	maxTime time.Duration
}

// runReading reads one file. The error says why it has no text.
func runReading(ctx context.Context, settings readSettings, mimeType string, file *io.SectionReader) (document, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r := &reading{ctx: ctx, settings: settings, body: &body{}, timeLeft: settings.maxTime}
	r.clock = time.AfterFunc(settings.maxTime, func() { cancel(fmt.Errorf("it took longer than the limit of %s", settings.maxTime)) })
	r.clockStarted = time.Now()
	defer r.clock.Stop()
	err := r.read(mimeType, file)
	pages := r.finish()
	if err = cmp.Or(r.check(), err); err != nil {
		return document{Metadata: r.metadata, DependsOnEncoding: r.dependsOnEncoding}, err
	}
	return document{Pages: pages, Metadata: r.metadata, Flaws: r.flaws, DependsOnEncoding: r.dependsOnEncoding}, nil
}

// reading is one file being read. A reader writes to its body, and calls check in every loop.
type reading struct {
	*body
	ctx               context.Context
	settings          readSettings
	metadata          map[string]api.Value
	flaws             []Flaw
	dependsOnEncoding bool
	// depth is 0 for the file itself, and 1 for what is attached to it or embedded in it.
	depth int
	// within names the attachment that is being read.
	within string
	// unpacked counts the bytes as they come, since an archive can lie about its sizes.
	unpacked int64

	clock        *time.Timer
	clockStarted time.Time
	timeLeft     time.Duration
}

// read writes a file of any format into the body, as if it were the file itself.
func (r *reading) read(mimeType string, file *io.SectionReader) error {
	f := r.settings.detect(mimeType, file)
	if file.Size() > f.maxSize {
		return fmt.Errorf("it is larger than the limit of %d MiB", f.maxSize>>20)
	}
	return f.read(r, io.NewSectionReader(file, 0, file.Size()))
}

// page starts a page of the file itself. The pages of an attachment only start a paragraph.
func (r *reading) page(number int) {
	if r.depth == 0 {
		r.startPage(number)
	} else {
		r.endParagraph()
	}
}

// setMetadata records a fact about the file itself, and ignores one about an attachment.
func (r *reading) setMetadata(key string, value api.Value) {
	if r.depth > 0 {
		return
	}
	if r.metadata == nil {
		r.metadata = map[string]api.Value{}
	}
	r.metadata[key] = value
}

// embed reads an attachment or an embedded part into the body, in any format. If mimeType is "", the name
// gives it. A part that cannot be read is a flaw. The error is a limit that ends the whole file.
func (r *reading) embed(name, mimeType string, data []byte) error {
	if mimeType == "" || mimeType == mimetype.Unknown {
		mimeType = mimetype.ForName(name)
	}
	return r.embedWith(name, func() error { return r.read(mimeType, sectionOf(data)) })
}

// embedWith is embed for a part that is not a file of its own.
func (r *reading) embedWith(name string, read func() error) error {
	if r.depth >= MaxDepth {
		r.flaw(PartlyRead, "%s is not read: it lies deeper than the limit of %d levels", name, MaxDepth)
		return r.check()
	}
	outer := r.within
	openBefore := r.openCount()
	r.within = outer + name + ": "
	r.depth++
	r.endParagraph()
	err := read()
	r.closeDownTo(openBefore)
	r.endParagraph()
	r.depth--
	r.within = outer
	if errors.Is(err, ErrEngine) || errors.Is(err, ErrWorkerStopped) {
		return err
	}
	if err != nil {
		r.flaw(PartlyRead, "%s has no text: %v", name, err)
	}
	return r.check()
}

func sectionOf(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// draft gives a reading whose text and flaws are thrown away, for a reader that has to look ahead.
func (r *reading) draft() *reading {
	return &reading{body: &body{}, ctx: r.ctx, settings: r.settings}
}

// context ends when the file's time is up, or the user stops the command.
func (r *reading) context() context.Context { return r.ctx }

// mayConvert reports whether the user allows other programs to be run.
func (r *reading) mayConvert() bool { return r.settings.convert }

// isEmbedded reports whether an attachment or an embedded part is being read, and not the file itself.
func (r *reading) isEmbedded() bool { return r.depth > 0 }
