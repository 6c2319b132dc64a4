package dirsync

import (
	"strings"

	"unique-cli/internal/kb/dirsync/record"
)

// tidyRecord notes the folders, and forgets what is gone from both sides.
func tidyRecord(s *state) {
	for _, entry := range s.record.Entries() {
		key, isFolder := strings.CutSuffix(entry.Path, "/")
		_, exists := s.files[key]
		if isFolder {
			mayBeUnlisted := s.remote.isQuick && entry.Up.Owned && !s.Prune
			exists = s.remote.hasFolder(key) || s.local.hasFolder(key) || mayBeUnlisted || entry.Mount != "" || entry.Untried
		}
		if !exists && !s.leftAlone.covers(key) {
			s.record.Forget(entry.Path)
		}
	}
	holdsOurs := pathSet{}
	for key, f := range s.files {
		if s.destination.isRecorded(f) {
			holdsOurs.addParents(key)
		}
	}
	for key, folder := range s.remote.folders {
		if !s.source.hasFolder(key) && !holdsOurs[key] {
			continue // it has no name on the disk
		}
		entry := s.record.Get(key + "/")
		if entry.ID != folder.ID {
			entry.Up = record.Direction{}
		}
		entry.ID = folder.ID
		entry.Name = folder.Name
		if s.local.hasFolder(key) {
			entry.Inode = s.local.items[key].Inode
		}
		if !s.destination.hasFolder(key) {
			s.destination.history(&entry).Owned = true // this run makes it
		}
		s.record.Put(entry)
	}
}
