// Package reading is what every format works with: the clues by which it knows a file, and the Reading that
// takes the file's text, keeps to the limits and reads attachments.
package reading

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
	"unique-cli/internal/extract/body"
	"unique-cli/internal/text/mimetype"
)

// Document is what was read from a file.
type Document struct {
	Pages []body.Page
	// Metadata comes from a mail's header, or from front matter.
	Metadata map[string]api.Value
	Flaws    []Flaw
	// DependsOnEncoding is set if naming another encoding would give other text.
	DependsOnEncoding bool
}

// Settings hold for a file and for all that is attached to it or embedded in it.
type Settings struct {
	// Detect gives the format of the file or of a part. Through it, one format reads the others that it holds.
	Detect func(mimeType string, file *io.SectionReader) *Format
	// Encoding is that of text which is not Unicode and declares none. If it is nil, we guess.
	Encoding encoding.Encoding
	// Convert allows other programs to be run.
	Convert bool
	MaxTime time.Duration
}

// Run reads one file. The error says why it has no text.
func Run(ctx context.Context, settings Settings, mimeType string, file *io.SectionReader) (Document, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r := &Reading{ctx: ctx, settings: settings, Body: &body.Body{}, timeLeft: settings.MaxTime}
	r.clock = time.AfterFunc(settings.MaxTime, func() { cancel(fmt.Errorf("it took longer than the limit of %s", settings.MaxTime)) })
	r.clockStarted = time.Now()
	defer r.clock.Stop()
	err := r.Read(mimeType, file)
	pages := r.Finish()
	if err = cmp.Or(r.Check(), err); err != nil {
		return Document{Metadata: r.metadata, DependsOnEncoding: r.dependsOnEncoding}, err
	}
	return Document{Pages: pages, Metadata: r.metadata, Flaws: r.flaws, DependsOnEncoding: r.dependsOnEncoding}, nil
}

// Reading is one file being read. A reader writes to its body, and calls Check in every loop.
type Reading struct {
	*body.Body
	ctx               context.Context
	settings          Settings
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

// Read writes a file of any format into the body, as if it were the file itself.
func (r *Reading) Read(mimeType string, file *io.SectionReader) error {
	f := r.settings.Detect(mimeType, file)
	if file.Size() > f.maxSize {
		return fmt.Errorf("it is larger than the limit of %d MiB", f.maxSize>>20)
	}
	return f.read(r, io.NewSectionReader(file, 0, file.Size()))
}

// Page starts a page of the file itself. The pages of an attachment only start a paragraph.
func (r *Reading) Page(number int) {
	if r.depth == 0 {
		r.StartPage(number)
	} else {
		r.EndParagraph()
	}
}

// SetMetadata records a fact about the file itself, and ignores one about an attachment.
func (r *Reading) SetMetadata(key string, value api.Value) {
	if r.depth > 0 {
		return
	}
	if r.metadata == nil {
		r.metadata = map[string]api.Value{}
	}
	r.metadata[key] = value
}

// Embed reads an attachment or an embedded part into the body, in any format. If mimeType is "", the name
// gives it. A part that cannot be read is a flaw. The error is a limit that ends the whole file.
func (r *Reading) Embed(name, mimeType string, data []byte) error {
	if mimeType == "" || mimeType == mimetype.Unknown {
		mimeType = mimetype.ForName(name)
	}
	return r.EmbedWith(name, func() error { return r.Read(mimeType, SectionOf(data)) })
}

// EmbedWith is Embed for a part that is not a file of its own.
func (r *Reading) EmbedWith(name string, read func() error) error {
	if r.depth >= MaxDepth {
		r.Flaw(PartlyRead, "%s is not read: it lies deeper than the limit of %d levels", name, MaxDepth)
		return r.Check()
	}
	outer := r.within
	openBefore := r.OpenCount()
	r.within = outer + name + ": "
	r.depth++
	r.EndParagraph()
	err := read()
	r.CloseDownTo(openBefore)
	r.EndParagraph()
	r.depth--
	r.within = outer
	if errors.Is(err, ErrEngine) || errors.Is(err, ErrWorkerStopped) {
		return err
	}
	if err != nil {
		r.Flaw(PartlyRead, "%s has no text: %v", name, err)
	}
	return r.Check()
}

// SectionOf makes a file of data.
func SectionOf(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// Draft gives a reading whose text and flaws are thrown away, for a reader that has to look ahead.
func (r *Reading) Draft() *Reading {
	return &Reading{Body: &body.Body{}, ctx: r.ctx, settings: r.settings}
}

// Context ends when the file's time is up, or the user stops the command.
func (r *Reading) Context() context.Context { return r.ctx }

// MayConvert reports whether the user allows other programs to be run.
func (r *Reading) MayConvert() bool { return r.settings.Convert }

// IsEmbedded reports whether an attachment or an embedded part is being read, and not the file itself.
func (r *Reading) IsEmbedded() bool { return r.depth > 0 }
