// Package indexed reads the text that the platform has indexed: that of one file, or that of many
// in batches, to search it for a pattern or to tell which files a search cannot see.
package indexed

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"slices"
	"strings"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/progress"
)

const (
	// A batch ends at either limit. The text is an estimate, in bytes.
	batchFiles = 25
	batchText  = 2 << 20
	// The batches that are read ahead end at either limit. This is what bounds memory.
	aheadBatches = 16
	aheadText    = 24 << 20
	// firstAhead is doubled with each reply, so that little is asked for while the estimates are only guesses.
	firstAhead = 2
	// firstTextGuess keeps the first batches small, until a reply has shown how long the files are.
	firstTextGuess = 256 << 10
	// A PDF or an office file is mostly fonts and pictures, so we expect a tenth of it as text, up to a long book.
	bytesPerTextByte = 10
	longBookText     = 1 << 20
	// retriedText is the least that we expect of a file whose batch failed, since its length may have been the cause.
	retriedText = 3 << 20
	// maxFailuresInARow is where we take the server for down. Each further file would wait out its own retries.
	maxFailuresInARow = batchFiles
)

// batch is the files of one request.
type batch struct {
	files        []entry.Entry
	expectedText int64
	// done is nil until the batch starts. The fields below it may be read once it is closed.
	done    chan struct{}
	results map[string]Grepped
	text    int64
	err     error
}

// textReader reads the indexed text of many files ahead, and hands on the results in the order of the files.
type textReader struct {
	kb      *kb.KB
	query   GrepQuery
	done    int64
	waiting []entry.Entry
	queue   []*batch
	ahead   int
	running sync.WaitGroup
	// textPerFile is the average of the latest reply. It guards against a byteSize that is only a placeholder.
	textPerFile    int64
	failuresInARow int
	lastFailure    error
}

func newTextReader(k *kb.KB, query GrepQuery) *textReader {
	return &textReader{kb: k, query: query, ahead: firstAhead, textPerFile: firstTextGuess}
}

// read yields one result for each file. It ends early if ctx does, if the caller stops, or if the caller empties waiting.
func (r *textReader) read(ctx context.Context, files []entry.Entry) iter.Seq[Grepped] {
	return func(yield func(Grepped) bool) {
		r.waiting = files
		total := r.done + int64(len(files))
		defer r.running.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		for len(r.waiting) > 0 || len(r.queue) > 0 {
			first := r.next(ctx)
			if ctx.Err() != nil {
				return
			}
			for _, file := range first.files {
				result, found := first.results[file.ID()]
				if !found {
					result = r.query.digest(file, api.Indexed{}, first.err)
				}
				if !yield(result) {
					return
				}
			}
			r.done += int64(len(first.files))
			if !r.query.Unindexed.isBusy() {
				r.kb.Progress(progress.Update{Doing: "Reading files", Done: r.done, Total: total})
			}
		}
	}
}

// next waits for the first batch that needs no further request, and takes it off the queue.
func (r *textReader) next(ctx context.Context) *batch {
	for {
		r.readAhead(ctx)
		first := r.queue[0]
		r.queue = slices.Delete(r.queue, 0, 1)
		<-first.done
		r.learnFrom(first)
		if len(first.files) == 1 || len(first.results) == len(first.files) || r.serverIsDown() || ctx.Err() != nil {
			return first
		}
		r.queue = slices.Insert(r.queue, 0, r.split(first)...)
	}
}

func (r *textReader) readAhead(ctx context.Context) {
	var text int64
	for i := range r.ahead {
		if i == len(r.queue) {
			if len(r.waiting) == 0 {
				return
			}
			r.queue = append(r.queue, r.takeBatch())
		}
		b := r.queue[i]
		text += b.expectedText
		if i > 0 && (text > aheadText || r.serverIsDown()) {
			return
		}
		if b.done == nil {
			r.start(ctx, b)
		}
	}
}

func (r *textReader) takeBatch() *batch {
	b := &batch{}
	for _, file := range r.waiting[:min(len(r.waiting), batchFiles)] {
		text := r.expectedText(file)
		if len(b.files) > 0 && b.expectedText+text > batchText {
			break
		}
		b.files = append(b.files, file)
		b.expectedText += text
	}
	r.waiting = r.waiting[len(b.files):]
	return b
}

func (r *textReader) expectedText(file entry.Entry) int64 {
	size := min(file.File.Size(), aheadText)
	if !strings.HasPrefix(file.File.MimeType, "text/") {
		size = min(file.File.Size()/bytesPerTextByte, longBookText)
	}
	return max(size, r.textPerFile)
}

func (r *textReader) start(ctx context.Context, b *batch) {
	b.done = make(chan struct{})
	if r.serverIsDown() {
		b.err = fmt.Errorf("not asked for, after %d failures in a row: %w", maxFailuresInARow, r.lastFailure)
		close(b.done)
		return
	}
	r.running.Go(func() {
		defer close(b.done)
		ids := make([]string, len(b.files))
		for i, file := range b.files {
			ids[i] = file.ID()
		}
		var byID map[string]api.Indexed
		byID, b.err = r.kb.Client().IndexedTexts(ctx, ids)
		b.results = make(map[string]Grepped, len(ids))
		var mu sync.Mutex
		var downloads sync.WaitGroup
		for _, file := range b.files {
			indexed, found := byID[file.ID()]
			// A file that is left out of a reply of its own has no text.
			isAnswered := found || (b.err == nil && len(ids) == 1)
			digest := func() {
				text, _, err := r.query.Unindexed.fill(ctx, r.kb, file.File, indexed)
				result := r.query.digest(file, text, err)
				mu.Lock()
				defer mu.Unlock()
				for _, chunk := range text.Chunks {
					b.text += int64(len(chunk.Text))
				}
				b.results[file.ID()] = result
			}
			switch {
			case !isAnswered || ctx.Err() != nil:
			case r.query.Unindexed.wants(file.File, indexed):
				downloads.Go(digest)
			default:
				digest()
			}
		}
		downloads.Wait()
	})
}

func (r *textReader) learnFrom(b *batch) {
	r.ahead = min(2*r.ahead, aheadBatches)
	if b.text > 0 {
		r.textPerFile = b.text / int64(len(b.results))
	}
	switch {
	case b.err == nil:
		r.failuresInARow = 0
	case len(b.files) == 1 && !r.serverIsDown() && mayHitEveryFile(b.err):
		r.failuresInARow++
		r.lastFailure = b.err
	}
}

func (r *textReader) serverIsDown() bool { return r.failuresInARow >= maxFailuresInARow }

func mayHitEveryFile(err error) bool {
	_, unreachable := errors.AsType[*api.ConnectionError](err)
	status := api.StatusOf(err)
	return unreachable || status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusUnauthorized
}

// split gives each file a batch of its own, so that those without a result are asked for alone.
// One bad file then costs only itself, and a server that caps its replies loses none.
func (r *textReader) split(whole *batch) []*batch {
	parts := make([]*batch, len(whole.files))
	for i, file := range whole.files {
		part := &batch{files: []entry.Entry{file}, expectedText: r.expectedText(file)}
		if _, found := whole.results[file.ID()]; found {
			part.done = whole.done
			part.results = whole.results
		} else if whole.err != nil {
			part.expectedText = max(part.expectedText, retriedText)
		}
		parts[i] = part
	}
	return parts
}
