package reading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"
)

// The limits for one file, with all that is attached to it or embedded in it.
const (
	MaxFileSize     = 256 << 20
	MaxUnpackedSize = 256 << 20
	MaxTime         = 2 * time.Minute
	// MaxDepth is how deep attachments and embedded parts are followed.
	MaxDepth = 3
)

// ErrUnsupported is a kind of file, such as a video, that has no text for us.
var ErrUnsupported = errors.New("this kind of file is not read")

// ErrNeedsConvert is wrapped by the error for a file that only --convert can read.
var ErrNeedsConvert = errors.New("--convert reads it")

// ErrEngine means that the PDF engine did not start, which is no fault of the file.
var ErrEngine = errors.New("the PDF engine did not start")

// ErrWorkerStopped means that something killed a worker, which need not happen again.
var ErrWorkerStopped = errors.New("the PDF worker stopped")

// ErrUnpacksTooLarge ends a file that has passed MaxUnpackedSize.
var ErrUnpacksTooLarge = fmt.Errorf("it unpacks to more than the limit of %d MiB", MaxUnpackedSize>>20)

// Check gives the limit that has been passed, if one has.
func (r *Reading) Check() error {
	if r.unpacked > MaxUnpackedSize {
		return ErrUnpacksTooLarge
	}
	return cmp.Or(context.Cause(r.ctx), r.Err())
}

// OffTheClock runs work that does not count against the file's time limit: waiting for a worker,
// or a program that has a limit of its own.
func (r *Reading) OffTheClock(work func()) {
	if r.clock.Stop() {
		r.timeLeft -= time.Since(r.clockStarted)
		defer func() {
			r.clockStarted = time.Now()
			r.clock.Reset(r.timeLeft)
		}()
	}
	work()
}

// Unpack reads a part of the file into memory, and counts it against the limit.
func (r *Reading) Unpack(part io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(part, max(MaxUnpackedSize-r.unpacked, 0)+1))
	r.unpacked += int64(len(data))
	return data, cmp.Or(r.Check(), err)
}

// CountUnpacked counts bytes that a reader has unpacked by itself. If they pass the limit, Check says so.
func (r *Reading) CountUnpacked(size int64) { r.unpacked += size }

// Uncounted runs a first pass over bytes that will be read again, so that they count only once.
func (r *Reading) Uncounted(pass func() error) error {
	before := r.unpacked
	if err := pass(); err != nil {
		return err
	}
	r.unpacked = before
	return nil
}
