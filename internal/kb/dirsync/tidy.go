package dirsync

import (
	"strings"

	"unique-cli/internal/kb/dirsync/record"
)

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
