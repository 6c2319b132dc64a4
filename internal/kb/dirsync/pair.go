package dirsync

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
)

// rootID stands in the record for the root folder, which has no id.
const rootID = "root"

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
	s.pair.Folder = entry.Folder{Names: slices.Concat(s.top.Names, s.missing)}.Path()
	if s.pair.Directory, err = localfiles.RealPath(s.dir); err != nil {
		return err
	}
	if len(s.missing) == 0 {
		s.pair.FolderID = cmp.Or(s.top.ID, rootID)
	}
	switch {
	case s.RecordDir == "":
		err = errors.New("there is no folder for the record of this sync: set HOME or XDG_STATE_HOME")
	case s.DryRun:
		s.record, err = record.Read(s.RecordDir, s.pair)
	default:
		s.record, err = record.Open(s.RecordDir, s.pair)
	}
	if err != nil {
		return err
	}
	s.record.FindFolder = s.findMadeFolder
	if err := s.inherit(); err != nil {
		return errors.Join(err, s.record.Close())
	}
	return nil
}

func (s *syncer) findMadeFolder() (id string, err error) {
	folder, err := s.kb.Place.Folder(s.ctx, s.selection.Folders[0])
	if entry.IsNotFound(err) {
		return "", nil
	}
	return folder.ID, err
}

func (s *syncer) findFolder() (err error) {
	target := s.selection.Folders[0]
	if s.Down {
		s.top, err = s.kb.Place.Folder(s.ctx, target)
		return err
	}
	s.top, s.missing, err = s.uploader.Resolver.Deepest(target)
	if err == nil && !s.top.IsRoot() {
		err = s.uploader.Resolver.CheckTakesFiles(s.top)
	}
	return err
}

// file gives the file at a path, which it adds at the first need.
func (s *syncer) file(relative string) *pairedFile {
	key := words.Composed(relative)
	if s.files[key] == nil {
		s.files[key] = &pairedFile{path: relative, known: s.record.Get(key)}
	}
	return s.files[key]
}

// remotePath is where a local file would be in the knowledge base.
func (s *syncer) remotePath(relative string) string { return path.Join(s.pair.Folder, relative) }
