package dirsync

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// localSide is the directory of a sync, as the scan found it.
type localSide struct {
	inOrder []localfiles.Item
	items   map[string]localfiles.Item
	// spellings holds each item's path by its path in folded case.
	spellings map[string]string
	fileCount int
	// unreadable holds the items that cannot be synced, nor what is below them.
	unreadable []localfiles.Item
	// partials are the unfinished downloads of an earlier run of this pair.
	partials []string
}

func (s *syncer) scanDirectory() (err error) {
	mark := s.partialMark()
	s.local.inOrder, err = localfiles.Scan(s.ctx, s.pair.Directory, func(relative string, isDir bool) bool {
		if transfer.IsPartial(path.Base(relative), mark) && !isDir {
			s.local.partials = append(s.local.partials, relative)
		}
		skipped := s.skips(relative, isDir, !s.Down)
		if skipped {
			s.leftAlone[words.Composed(relative)] = true
		}
		return skipped
	})
	if s.Down && errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}

// partialMark tells this pair's unfinished downloads from those of a command that may still be running.
func (s *syncer) partialMark() string {
	const letters = 8
	return s.pair.Name()[:letters] + "-"
}

// addLocalFiles gives a failed step for each item that cannot be synced.
func (s *syncer) addLocalFiles() (failed []change.Step) {
	s.local.items = make(map[string]localfiles.Item, len(s.local.inOrder))
	s.local.spellings = make(map[string]string, len(s.local.inOrder))
	action := change.Upload
	if s.Down {
		action = change.Download
	}
	for _, item := range s.local.inOrder {
		key := words.Composed(item.Path)
		if s.isLeftAlone(path.Dir(key)) {
			continue
		}
		if err := s.checkItem(item); err != nil {
			s.leftAlone[key] = true
			s.local.unreadable = append(s.local.unreadable, item)
			failed = append(failed, change.Step{Action: action, Path: s.shown(item.Path), Err: err})
			continue
		}
		s.local.items[key] = item
		s.local.spellings[words.FoldCase(key)] = item.Path
		switch {
		case item.Type.IsRegular():
			s.local.fileCount++
			s.file(item.Path).local = &item
		case !item.Type.IsDir() && !s.Down:
			s.leftAlone[key] = true
			s.inform(fmt.Sprintf("skipped %s, which is %s", s.shown(item.Path), describeType(item.Type)))
		}
	}
	return failed
}

func (s *syncer) checkItem(item localfiles.Item) error {
	if item.Err != nil {
		return item.Err
	}
	if twin, taken := s.local.items[words.Composed(item.Path)]; taken {
		return fmt.Errorf("two names differ only in how their accents are stored, %+q and %+q: rename one", path.Base(twin.Path), path.Base(item.Path))
	}
	if s.Down {
		return nil
	}
	return kb.CheckEncoding(path.Base(item.Path))
}

func describeType(mode os.FileMode) string {
	switch {
	case mode.IsRegular():
		return "a file"
	case mode.IsDir():
		return "a directory"
	case mode&os.ModeSymlink != 0:
		return "a symbolic link"
	}
	return "not a regular file"
}

// asOnDisk gives the spelling of the item that a path stands for. It can differ in the form
// of its accents, and in case on a disk that ignores case. A path without an item stays as it is.
func (s *syncer) asOnDisk(relative string) string {
	if item, exists := s.local.items[words.Composed(relative)]; exists {
		return item.Path
	}
	alike, exists := s.local.spellings[words.FoldCase(words.Composed(relative))]
	if !exists {
		return relative
	}
	asked, errAsked := os.Lstat(s.absolutePath(relative))
	found, errFound := os.Lstat(s.absolutePath(alike))
	if errAsked == nil && errFound == nil && os.SameFile(asked, found) {
		return alike
	}
	return relative
}

func (s *syncer) absolutePath(relative string) string {
	return filepath.Join(s.pair.Directory, relative)
}

// shown is a local path as the user would type it.
func (s *syncer) shown(relative string) string { return filepath.Join(s.dir, relative) }
