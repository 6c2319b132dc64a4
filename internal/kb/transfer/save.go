package transfer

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

// IsPartial reports the name of an unfinished download. With a mark, it must be one that was made with that mark.
func IsPartial(name, mark string) bool {
	return strings.HasPrefix(name, partialPrefix+mark) && strings.HasSuffix(name, partialSuffix)
}

// InDirectory creates dir if need be, and gives write a root that it cannot leave.
func InDirectory(dir string, write func(*os.Root) error) error {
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

// Saving is one file on its way to a path below Root.
type Saving struct {
	File    *api.File
	Root    *os.Root
	Path    string
	Options DownloadOptions
	Meter   *progress.Meter
	// Mark goes into the partial file's name, so that its maker can know it after a kill.
	Mark string
	// Approve may be nil. It sees the whole download, and can stop it from taking the path.
	Approve func(partial string) error
}

// Save writes beside the path and renames, so that a bad download leaves the old file alone.
func Save(ctx context.Context, client api.Platform, s Saving) error {
	if err := s.Root.MkdirAll(filepath.Dir(s.Path), 0o777); err != nil {
		return err
	}
	mode := os.FileMode(0o666)
	if old, err := s.Root.Stat(s.Path); err == nil {
		mode = old.Mode().Perm() // a private file stays private
	}
	name := partialPrefix + s.Mark + strings.ToLower(rand.Text()[:partialLetters]) + partialSuffix
	partial := filepath.Join(filepath.Dir(s.Path), name)
	f, err := s.Root.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	err = errors.Join(fill(ctx, client, f, s), f.Close())
	if err == nil {
		err = s.putInPlace(partial)
	}
	if err != nil {
		_ = s.Root.Remove(partial)
	}
	return err
}

func fill(ctx context.Context, client api.Platform, f *os.File, s Saving) error {
	err := download(ctx, client, s.File, s.Options, func(body io.Reader) error {
		if err := f.Truncate(0); err != nil {
			return err
		}
		_, err := io.Copy(io.NewOffsetWriter(f, 0), io.TeeReader(body, s.Meter))
		return err
	})
	if err != nil {
		return err
	}
	return f.Sync()
}

func (s Saving) putInPlace(partial string) error {
	if updated, err := time.Parse(time.RFC3339, s.File.UpdatedAt); s.Options.Times && err == nil {
		if err := s.Root.Chtimes(partial, time.Time{}, updated); err != nil {
			return err
		}
	}
	return disk.Replace(filepath.Join(s.Root.Name(), s.Path), func() error {
		// Each try asks anew, since the program that held the file may have written to it.
		if s.Approve != nil {
			if err := s.Approve(partial); err != nil {
				return err
			}
		}
		return s.Root.Rename(partial, s.Path)
	})
}
