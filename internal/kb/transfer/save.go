package kb

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/progress"
)

// A download has a name of this form until it is whole. The name is not built on
// the file's own, which may already be as long as the disk allows.
const (
	partialPrefix  = ".unique-"
	partialSuffix  = ".part"
	partialLetters = 10
)

// isPartial reports the name of an unfinished download. With a mark, it must be one that was made with that mark.
func isPartial(name, mark string) bool {
	return strings.HasPrefix(name, partialPrefix+mark) && strings.HasSuffix(name, partialSuffix)
}

// inDirectory creates dir if need be, and gives write a root that it cannot leave.
func inDirectory(dir string, write func(*os.Root) error) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	return write(root)
}

// saving is one file on its way to a path below root.
type saving struct {
	file    *api.File
	root    *os.Root
	path    string
	options DownloadOptions
	meter   *progress.Meter
	// mark goes into the partial file's name, so that its maker can know it after a kill.
	mark string
	// approve may be nil. It sees the whole download, and can stop it from taking the path.
	approve func(partial string) error
}

// save writes beside the path and renames, so that a bad download leaves the old file alone.
func (k *KB) save(ctx context.Context, s saving) error {
	if err := s.root.MkdirAll(filepath.Dir(s.path), 0o777); err != nil {
		return err
	}
	mode := os.FileMode(0o666)
	if old, err := s.root.Stat(s.path); err == nil {
		mode = old.Mode().Perm() // a private file stays private
	}
	name := partialPrefix + s.mark + strings.ToLower(rand.Text()[:partialLetters]) + partialSuffix
	partial := filepath.Join(filepath.Dir(s.path), name)
	f, err := s.root.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	err = errors.Join(k.fill(ctx, f, s), f.Close())
	if err == nil {
		err = s.putInPlace(partial)
	}
	if err != nil {
		_ = s.root.Remove(partial)
	}
	return err
}

func (k *KB) fill(ctx context.Context, f *os.File, s saving) error {
	err := k.download(ctx, s.file, s.options, func(body io.Reader) error {
		if err := f.Truncate(0); err != nil {
			return err
		}
		_, err := io.Copy(io.NewOffsetWriter(f, 0), io.TeeReader(body, s.meter))
		return err
	})
	if err != nil {
		return err
	}
	return f.Sync()
}

func (s saving) putInPlace(partial string) error {
	if updated, err := time.Parse(time.RFC3339, s.file.UpdatedAt); s.options.Times && err == nil {
		if err := s.root.Chtimes(partial, time.Time{}, updated); err != nil {
			return err
		}
	}
	return disk.Replace(filepath.Join(s.root.Name(), s.path), func() error {
		// Each try asks anew, since the program that held the file may have written to it.
		if s.approve != nil {
			if err := s.approve(partial); err != nil {
				return err
			}
		}
		return s.root.Rename(partial, s.path)
	})
}
