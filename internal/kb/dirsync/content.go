package dirsync

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
)

// unknownSize is the size of a copy whose listing cannot be trusted with it.
const unknownSize = -1

// fileCopy is the file that one side has at a path. Its bytes are read only where size and record leave doubt.
type fileCopy struct {
	size int64
	// content gives the zero Content for an entry that no upload has put bytes into.
	content func() (record.Content, error)
}

func knownCopy(content record.Content) fileCopy {
	return fileCopy{size: content.Size, content: func() (record.Content, error) { return content, nil }}
}

func (c fileCopy) mayHaveSize(size int64) bool { return c.size == unknownSize || c.size == size }

func (c fileCopy) holds(wanted record.Content) (bool, error) {
	if wanted.IsZero() || !c.mayHaveSize(wanted.Size) {
		return false, nil
	}
	content, err := c.content()
	return err == nil && content == wanted, err
}

func (c fileCopy) lacksBytes() (bool, error) {
	if c.size != unknownSize {
		return false, nil
	}
	content, err := c.content()
	return err == nil && content.IsZero(), err
}

func (s *syncer) localCopy(f *pairedFile) fileCopy {
	if f.local.Stamp == f.known.Local && !f.known.Content.IsZero() {
		f.readStamp = f.known.Local
		return knownCopy(f.known.Content)
	}
	if f.readContent == nil {
		f.readContent = sync.OnceValues(func() (content record.Content, err error) {
			content, f.readStamp, err = readLocal(s.ctx, s.absolutePath(f.local.Path))
			return content, err
		})
	}
	return fileCopy{size: f.local.Stamp.Size, content: f.readContent}
}

// readLocal also gives the stamp under which the content may be recorded.
func readLocal(ctx context.Context, path string) (record.Content, localfiles.Stamp, error) {
	file, err := openStamped(path)
	if err != nil {
		return record.Content{}, localfiles.Stamp{}, err
	}
	defer file.Close()
	content, err := record.ContentOf(file.bytes(ctx))
	return content, file.provingStamp(), err
}

// stampedFile is an open file with the stamp that it had before its first byte was read.
type stampedFile struct {
	*os.File
	stamp    localfiles.Stamp
	openedAt time.Time
}

func openStamped(path string) (stampedFile, error) {
	openedAt := time.Now()
	f, err := os.Open(path)
	if err != nil {
		return stampedFile{}, err
	}
	info, err := f.Stat()
	if err != nil {
		f.Close()
		return stampedFile{}, err
	}
	return stampedFile{File: f, stamp: localfiles.StampOf(info), openedAt: openedAt}, nil
}

// bytes reads from the start, and stops at an interrupt.
func (f stampedFile) bytes(ctx context.Context) io.Reader {
	return interruptible{ctx, io.NewSectionReader(f.File, 0, f.stamp.Size)}
}

// provingStamp is zero if a later write might leave the stamp as it is. The next run then reads the file again.
func (f stampedFile) provingStamp() localfiles.Stamp {
	if !f.stamp.SettledAt(f.openedAt) {
		return localfiles.Stamp{}
	}
	return f.stamp
}

func (f stampedFile) hasChanged() bool {
	info, err := f.Stat()
	return err == nil && localfiles.StampOf(info) != f.stamp
}

type interruptible struct {
	ctx    context.Context
	source io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.source.Read(p)
}

func (s *syncer) remoteCopy(f *pairedFile) fileCopy {
	file := f.remote.File
	isRecorded := f.known.ID == file.ID && !f.known.Content.IsZero()
	if isRecorded && f.known.Remote.Proves(file) {
		return knownCopy(f.known.Content)
	}
	size := file.Size()
	// A listed size that was wrong when the file was recorded says nothing now either.
	wasWrong := isRecorded && f.known.Remote.Size == size && f.known.Content.Size != size
	// An unfinished upload may have put new bytes under the old size.
	mayBeOld := !f.known.Up.Arriving.IsZero()
	if size <= api.PlaceholderSize || wasWrong || mayBeOld || s.IgnoreSize {
		size = unknownSize
	}
	return fileCopy{size: size, content: sync.OnceValues(func() (record.Content, error) { return s.readRemote(s.ctx, file) })}
}

// hasNoBytes reads a failed download as that of an entry whose upload was never finished.
func hasNoBytes(file *api.File, err error) bool {
	notStored, ok := errors.AsType[*api.NotStoredError](err)
	isElsewhere := ok && notStored.URL != ""
	return api.NotFound(err) && file.Size() <= api.PlaceholderSize && !isElsewhere
}

func (s *syncer) readRemote(ctx context.Context, file *api.File) (content record.Content, err error) {
	if cause := s.outage.Cause(); cause != nil {
		return content, cause
	}
	err = s.kb.Client().DownloadAnySize(ctx, file, func(body io.Reader) (err error) {
		content, err = record.ContentOf(body)
		return err
	})
	s.outage.Note(err)
	if hasNoBytes(file, err) {
		return record.Content{}, nil
	}
	return content, err
}
