package indexed

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/kb"
	"unique-cli/internal/progress"
)

// filesAtOnce is for small files. Large ones share the room of one file at the limit of size.
const filesAtOnce = 8

// Unindexed reads, in memory, the files for which the platform has no text. The nil Unindexed reads none.
type Unindexed struct {
	extractor *extract.Extractor
	converts  bool
	room      *semaphore.Weighted
	// asked and done count files, for the progress.
	asked, done atomic.Int64
}

// NewUnindexed must be closed.
func NewUnindexed(options extract.Options) *Unindexed {
	return &Unindexed{extractor: extract.New(options), converts: options.Convert, room: semaphore.NewWeighted(reading.MaxFileSize)}
}

// Close ends the processes that read PDFs.
func (u *Unindexed) Close() {
	if u != nil {
		u.extractor.StopWorkers()
	}
}

func (u *Unindexed) isBusy() bool { return u != nil && u.done.Load() < u.asked.Load() }

// wants leaves out what the platform has withdrawn, and what cannot hold text.
func (u *Unindexed) wants(file *api.File, indexed api.Indexed) bool {
	if u == nil || indexed.HasText() || indexed.State == api.StateMalware || hasExpired(file, indexed) {
		return false
	}
	kind, _, _ := strings.Cut(file.MimeType, "/")
	isPicture := kind == "image" && !strings.Contains(file.MimeType, "xml")
	return kind != "video" && kind != "audio" && (!isPicture || u.converts)
}

// fill gives a file without indexed text the text of its bytes. A kind of file that we cannot read stays as it was.
func (u *Unindexed) fill(ctx context.Context, k *kb.KB, file *api.File, indexed api.Indexed) (filled api.Indexed, fromFile bool, err error) {
	if !u.wants(file, indexed) {
		return indexed, false, nil
	}
	u.asked.Add(1)
	report := func() {
		k.Progress(progress.Update{Doing: "Reading files that are not indexed", Done: u.done.Load(), Total: u.asked.Load()})
	}
	report()
	document, err := u.read(ctx, k, file)
	u.done.Add(1)
	report()
	if errors.Is(err, extract.ErrUnsupported) || errors.Is(err, extract.ErrNeedsConvert) {
		return indexed, false, nil
	}
	if err != nil {
		return indexed, false, fmt.Errorf("it has no indexed text, and could not be read: %w", err)
	}
	filled = api.Indexed{ID: file.ID, State: api.StateFinished, Note: document.Note()}
	for i, page := range document.Pages {
		text := strings.TrimSuffix(page.Text, "\n") + "\n"
		filled.Chunks = append(filled.Chunks, api.Chunk{Text: text, Verbatim: true, StartPage: page.Number, EndPage: page.Number, Order: i})
	}
	return filled, true, nil
}

func (u *Unindexed) read(ctx context.Context, k *kb.KB, file *api.File) (extract.Document, error) {
	limit := int64(reading.MaxFileSize)
	if file.MimeType == "text/csv" || file.MimeType == "text/plain" {
		limit = body.MaxTextSize
	}
	errTooLarge := fmt.Errorf("it is larger than the limit of %d MiB", limit>>20)
	if file.Size() > limit {
		return extract.Document{}, errTooLarge
	}
	share := max(file.Size(), reading.MaxFileSize/filesAtOnce)
	if err := u.room.Acquire(ctx, share); err != nil {
		return extract.Document{}, err
	}
	defer u.room.Release(share)
	var data bytes.Buffer
	data.Grow(int(file.Size()) + bytes.MinRead)
	err := k.Client().Download(ctx, file, func(received io.Reader) error {
		data.Reset() // a broken download starts again
		size, err := data.ReadFrom(io.LimitReader(received, limit+1))
		if size > limit {
			return errTooLarge
		}
		return err
	})
	if err != nil {
		return extract.Document{}, err
	}
	return u.extractor.Read(ctx, file.MimeType, reading.SectionOf(data.Bytes()))
}
