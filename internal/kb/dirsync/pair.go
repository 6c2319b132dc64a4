package kb

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/syncrecord"
)

// openPair finds the directory and the folder, and opens their record.
func (s *syncer) openPair() (err error) {
	if !s.Down && s.options.ReadOnly != nil {
		return s.options.ReadOnly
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
	s.pair.Folder = Folder{Names: slices.Concat(s.top.Names, s.missing)}.Path()
	if s.pair.Directory, err = localfiles.RealPath(s.dir); err != nil {
		return err
	}
	switch {
	case s.options.SyncDir == "":
		err = errors.New("there is no folder for the record of this sync: set HOME or XDG_STATE_HOME")
	case s.DryRun:
		s.record, err = syncrecord.Read(s.options.SyncDir, s.pair)
	default:
		s.record, err = syncrecord.Open(s.options.SyncDir, s.pair)
	}
	return err
}

func (s *syncer) findFolder() (err error) {
	target := s.selection.folder()
	if s.Down {
		s.top, err = s.folder(target)
		return err
	}
	from, names, err := s.absolute(target)
	if err != nil {
		return err
	}
	s.top, s.missing, err = s.deepest(from, names)
	if err == nil && !s.top.IsRoot() {
		err = cmp.Or(changeable(s.top), s.options.Guard.MayAddTo(s.ctx, s.top.ID))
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
		if err := s.record.Put(syncrecord.Entry{Path: key + "/", ID: folder.ID, Name: folder.Name}); err != nil {
			return err
		}
	}
	return nil
}

// file gives the file at a path, which it adds at the first need.
func (s *syncer) file(relative string) *syncFile {
	key := composed(relative)
	if s.files[key] == nil {
		s.files[key] = &syncFile{path: relative, known: s.record.Get(key)}
	}
	return s.files[key]
}

// skips applies --hidden, --exclude and --no-recurse, which hold for both sides alike.
func (s *syncer) skips(relative string, isDir, inSource bool) bool {
	var counter *int
	switch name := path.Base(relative); {
	case isPartial(name, ""), isDir && s.selection.NoRecurse:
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
