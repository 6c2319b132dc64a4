package dirsync

import (
	"path"
	"strings"

	"unique-cli/internal/kb/dirsync/record"
)

// tidyRecord notes the folders, and forgets what is gone from both sides.
func (s *syncer) tidyRecord() error {
	for _, entry := range s.record.Entries() {
		key, isFolder := strings.CutSuffix(entry.Path, "/")
		_, exists := s.files[key]
		if isFolder {
			mayBeUnlisted := s.remote.isQuick && entry.Up.Owned && !s.Prune
			exists = s.isFolder(key) || s.isDirectory(key) || mayBeUnlisted || entry.Mount != "" || entry.Untried
		}
		if exists || s.isLeftAlone(key) {
			continue
		}
		if err := s.record.Forget(entry.Path); err != nil {
			return err
		}
	}
	holdsOurs := map[string]bool{}
	for key, f := range s.files {
		if s.isRecorded(f) {
			markAbove(holdsOurs, key)
		}
	}
	for key, folder := range s.remote.folders {
		if !s.Down && !s.isDirectory(key) && !holdsOurs[key] {
			continue // it has no name on the disk
		}
		entry := s.record.Get(key + "/")
		if entry.ID != folder.ID {
			entry.Up = record.Direction{}
		}
		entry.ID = folder.ID
		entry.Name = folder.Name
		if s.isDirectory(key) {
			entry.Inode = s.local.items[key].Inode
		} else if s.Down {
			entry.Down.Owned = true // this run makes it
		}
		if err := s.record.Put(entry); err != nil {
			return err
		}
	}
	return nil
}

// markAbove marks the directories that a path is in.
func markAbove(marks map[string]bool, key string) {
	for dir := path.Dir(key); dir != "." && !marks[dir]; dir = path.Dir(dir) {
		marks[dir] = true
	}
}
