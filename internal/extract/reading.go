package extract

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// maxFlaws keeps a mail with a thousand pictures from getting a thousand notes.
const maxFlaws = 5

// reading is one file being read. A reader writes to its body, and calls check in every loop.
type reading struct {
	*body
	ctx               context.Context
	extractor         *Extractor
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

// reader reads one format.
type reader func(r *reading, file *io.SectionReader) error

func (r *reading) read(mimeType string, file *io.SectionReader) error {
	f := detect(mimeType, file)
	if file.Size() > f.maxSize {
		return fmt.Errorf("it is larger than the limit of %d MiB", f.maxSize>>20)
	}
	return f.read(r, io.NewSectionReader(file, 0, file.Size()))
}

// check gives the limit that has been passed, if one has.
func (r *reading) check() error {
	if r.unpacked > MaxUnpackedSize {
		return errUnpacksTooLarge
	}
	return cmp.Or(context.Cause(r.ctx), r.err)
}

// offTheClock runs what is not this file's time, such as waiting for a worker, or has a limit of its own.
func (r *reading) offTheClock(work func()) {
	if r.clock.Stop() {
		r.timeLeft -= time.Since(r.clockStarted)
		defer func() {
			r.clockStarted = time.Now()
			r.clock.Reset(r.timeLeft)
		}()
	}
	work()
}

// unpack reads a part of the file into memory, and counts it against the limit.
func (r *reading) unpack(part io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(part, max(MaxUnpackedSize-r.unpacked, 0)+1))
	r.unpacked += int64(len(data))
	return data, cmp.Or(r.check(), err)
}

// page starts a page of the file itself. The pages of an attachment only start a paragraph.
func (r *reading) page(number int) {
	if r.depth == 0 {
		r.startPage(number)
	} else {
		r.endParagraph()
	}
}

// flaw tells the user what the text lacks, in words such as "pages 2 and 3 hold no text".
func (r *reading) flaw(kind FlawKind, format string, args ...any) {
	flaw := Flaw{Kind: kind, Detail: r.within + fmt.Sprintf(format, args...)}
	isNewKind := !slices.ContainsFunc(r.flaws, func(f Flaw) bool { return f.Kind == kind })
	if isNewKind || (len(r.flaws) < maxFlaws && !slices.Contains(r.flaws, flaw)) {
		r.flaws = append(r.flaws, flaw)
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
	openBefore := max(len(r.open), 1)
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
