package dirsync

import (
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// openPair finds the directory and the folder, and opens their record.
func (s *syncer) openPair() (err error) {
	if refusal := s.kb.NewPlan().Refusal; refusal != nil && !s.Down {
		return refusal
	}
	switch info, err := os.Stat(s.dir); {
	case errors.Is(err, os.ErrNotExist) && s.Down:
	case errors.Is(err, os.ErrNotExist):
		return fmt.Errorf("no such directory: %s (to copy from a folder, use --down)", s.dir)
	case err != nil:
		return err
	case !info.IsDir():
		return fmt.Errorf("%s is not a directory: for a single file, use upload or download", s.dir)
	}
	if err := s.findFolder(); err != nil {
		return err
	}
	s.pair.Folder = kb.Folder{Names: slices.Concat(s.top.Names, s.missing)}.Path()
	if s.pair.Directory, err = localfiles.RealPath(s.dir); err != nil {
		return err
	}
	switch {
	case s.RecordDir == "":
		err = errors.New("there is no folder for the record of this sync: set HOME or XDG_STATE_HOME")
	case s.DryRun:
		s.record, err = record.Read(s.RecordDir, s.pair)
	default:
		s.record, err = record.Open(s.RecordDir, s.pair)
	}
	return err
}

func (s *syncer) findFolder() (err error) {
	target := s.selection.Folders[0]
	if s.Down {
		s.top, err = s.kb.Folder(s.ctx, target)
		return err
	}
	s.top, s.missing, err = s.uploader.Resolver.Deepest(target)
	if err == nil && !s.top.IsRoot() {
		err = s.uploader.Resolver.CheckTakesFiles(s.top)
	}
	return err
}

// tidyRecord notes the folders' names, and forgets what is gone from both sides.
func (s *syncer) tidyRecord() error {
	for _, entry := range s.record.Entries() {
		key, isFolder := strings.CutSuffix(entry.Path, "/")
		_, exists := s.files[key]
		if isFolder {
			_, exists = s.remote.folders[key]
		}
		if exists || s.isLeftAlone(key) {
			continue
		}
		if err := s.record.Forget(entry.Path); err != nil {
			return err
		}
	}
	for key, folder := range s.remote.folders {
		if !s.Down && !s.local.items[key].Type.IsDir() {
			continue // it has no name on the disk
		}
		if err := s.record.Put(record.Entry{Path: key + "/", ID: folder.ID, Name: folder.Name}); err != nil {
			return err
		}
	}
	return nil
}

// file gives the file at a path, which it adds at the first need.
func (s *syncer) file(relative string) *pairedFile {
	key := words.Composed(relative)
	if s.files[key] == nil {
		s.files[key] = &pairedFile{path: relative, known: s.record.Get(key)}
	}
	return s.files[key]
}

// skips applies --hidden, --exclude and --no-recurse, which hold for both sides alike.
func (s *syncer) skips(relative string, isDir, inSource bool) bool {
	var counter *int
	switch name := path.Base(relative); {
	case transfer.IsPartial(name, ""), isDir && s.selection.NoRecurse:
	case s.Exclude.Match(relative, isDir):
		counter = &s.excluded
	case !s.Hidden && localfiles.IsHidden(name):
		counter = &s.hidden
	default:
		return false
	}
	if inSource && counter != nil {
		*counter++
	}
	return true
}

func (s *syncer) isLeftAlone(key string) bool {
	for ; key != "."; key = path.Dir(key) {
		if s.leftAlone[key] {
			return true
		}
	}
	return false
}

// remotePath is where a local file would be in the knowledge base.
func (s *syncer) remotePath(relative string) string { return path.Join(s.pair.Folder, relative) }
