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

// digester makes a result of a file's text, which is then let go. indexed is empty if the server left the
// file out, or if err is set. It is called from several goroutines.
type digester[Result any] func(file kb.Entry, indexed api.Indexed, err error) Result

// batch is the files of one request.
type batch[Result any] struct {
	files        []kb.Entry
	expectedText int64
	// done is nil until the batch starts. The fields below it may be read once it is closed.
	done    chan struct{}
	results map[string]Result
	text    int64
	err     error
}

// textReader reads the indexed text of many files ahead, and hands on the results in the order of the files.
type textReader[Result any] struct {
	client  api.Platform
	digest  digester[Result]
	waiting []kb.Entry
	queue   []*batch[Result]
	ahead   int
	running sync.WaitGroup
	// textPerFile is the average of the latest reply. It guards against a byteSize that is only a placeholder.
	textPerFile    int64
	failuresInARow int
	lastFailure    error
}

// readTexts yields one result for each file. It ends early only if ctx does, or if the caller stops.
func readTexts[Result any](ctx context.Context, k *kb.KB, files []kb.Entry, digest digester[Result]) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		r := &textReader[Result]{client: k.Client(), digest: digest, waiting: files, ahead: firstAhead, textPerFile: firstTextGuess}
		defer r.running.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		for done := 0; done < len(files); {
			first := r.next(ctx)
			if ctx.Err() != nil {
				return
			}
			for _, file := range first.files {
				result, found := first.results[file.ID()]
				if !found {
					result = digest(file, api.Indexed{}, first.err)
				}
				if !yield(result) {
					return
				}
			}
			done += len(first.files)
			k.Progress(progress.Update{Doing: "Reading files", Done: int64(done), Total: int64(len(files))})
		}
	}
}

// next waits for the first batch that needs no further request, and takes it off the queue.
func (r *textReader[Result]) next(ctx context.Context) *batch[Result] {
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

func (r *textReader[Result]) readAhead(ctx context.Context) {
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

func (r *textReader[Result]) takeBatch() *batch[Result] {
	b := &batch[Result]{}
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

func (r *textReader[Result]) expectedText(file kb.Entry) int64 {
	size := min(file.File.Size(), aheadText)
	if !strings.HasPrefix(file.File.MimeType, "text/") {
		size = min(file.File.Size()/bytesPerTextByte, longBookText)
	}
	return max(size, r.textPerFile)
}

func (r *textReader[Result]) start(ctx context.Context, b *batch[Result]) {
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
		byID, b.err = r.client.IndexedTexts(ctx, ids)
		b.results = make(map[string]Result, len(ids))
		for _, file := range b.files {
			indexed, found := byID[file.ID()]
			if !found || ctx.Err() != nil {
				continue
			}
			for _, chunk := range indexed.Chunks {
				b.text += int64(len(chunk.Text))
			}
			b.results[file.ID()] = r.digest(file, indexed, nil)
		}
	})
}

func (r *textReader[Result]) learnFrom(b *batch[Result]) {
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

func (r *textReader[Result]) serverIsDown() bool { return r.failuresInARow >= maxFailuresInARow }

func mayHitEveryFile(err error) bool {
	_, unreachable := errors.AsType[*api.ConnectionError](err)
	status := api.StatusOf(err)
	return unreachable || status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusUnauthorized
}

// split gives each file a batch of its own, so that those without a result are asked for alone.
// One bad file then costs only itself, and a server that caps its replies loses none.
func (r *textReader[Result]) split(whole *batch[Result]) []*batch[Result] {
	parts := make([]*batch[Result], len(whole.files))
	for i, file := range whole.files {
		part := &batch[Result]{files: []kb.Entry{file}, expectedText: r.expectedText(file)}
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
