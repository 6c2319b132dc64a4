package localfiles

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// Item is something below a directory.
type Item struct {
	// Path starts below that directory, and has forward slashes.
	Path string
	// Type has only the type bits. It is 0 for a regular file.
	Type  fs.FileMode
	Stamp Stamp
	// Inode stays the same when the item is renamed, and may pass to a new item once it is deleted. It is 0 on Windows.
	Inode uint64
	// Err is why the item could not be looked at, or the directory not be read.
	Err error
}

// Scan lists all below top, each directory before what it holds. It opens no file and follows
// no link. What skip picks is left out, with all below it. The error is about top itself.
func Scan(ctx context.Context, top string, skip func(path string, isDir bool) bool) ([]Item, error) {
	s := scanner{top: top, skip: skip}
	err := s.addChildren(ctx, ".")
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return s.items, err
}

type scanner struct {
	top   string
	skip  func(path string, isDir bool) bool
	items []Item
}

func (s *scanner) addChildren(ctx context.Context, dir string) error {
	entries, err := os.ReadDir(filepath.Join(s.top, dir))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		item := Item{Path: path.Join(dir, entry.Name()), Type: TypeOfEntry(entry)}
		if ctx.Err() != nil || s.skip(item.Path, entry.IsDir()) {
			continue
		}
		info, err := entry.Info()
		if errors.Is(err, fs.ErrNotExist) {
			continue // it was deleted just now
		}
		item.Err = err
		if err == nil {
			item.Stamp = StampOf(info)
			item.Inode = inodeOf(info)
		}
		s.items = append(s.items, item)
		if entry.IsDir() {
			at := len(s.items) - 1
			err := s.addChildren(ctx, item.Path)
			s.items[at].Err = err
		}
	}
	return nil
}

// TypeOfEntry is TypeOf for an entry of a listing. It looks at the file only where the listing leaves a doubt.
func TypeOfEntry(entry fs.DirEntry) fs.FileMode {
	if entry.Type()&fs.ModeIrregular == 0 {
		return entry.Type()
	}
	info, err := entry.Info()
	if err != nil {
		return entry.Type()
	}
	return TypeOf(info)
}

// RealPath gives one spelling for all the ways to name a place, which need not exist yet.
func RealPath(place string) (string, error) {
	absolute, err := filepath.Abs(place)
	if err != nil {
		return "", err
	}
	resolved, err := filepath.EvalSymlinks(absolute)
	parent := filepath.Dir(absolute)
	if !errors.Is(err, fs.ErrNotExist) || parent == absolute {
		return resolved, err
	}
	resolved, err = RealPath(parent)
	return filepath.Join(resolved, filepath.Base(absolute)), err
}
