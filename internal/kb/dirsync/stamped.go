package dirsync

import (
	"context"
	"io"
	"os"
	"time"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
)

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
