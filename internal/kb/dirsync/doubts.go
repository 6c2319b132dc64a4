package dirsync

import (
	"fmt"
	"path"
	"path/filepath"
	"strings"
)

// reasonNotToDelete says why the absence of a path from the source proves nothing in this run. It is "" if it does.
func (s *syncer) reasonNotToDelete(key string) string {
	for key != "." && s.doubted[key] == "" {
		key = path.Dir(key)
	}
	return s.doubted[key]
}

func (s *syncer) sourceIsEmpty() bool {
	if s.Down {
		return s.remote.fileCount == 0
	}
	return s.local.fileCount == 0
}

func (s *syncer) findDoubts() error {
	err := s.checkMounts()
	s.checkUnreadable()
	if !s.remote.isWhole {
		s.doubted["."] = "the listing is incomplete"
	} else if s.sourceIsEmpty() {
		s.doubted["."] = "the source is empty; is the drive mounted?"
	}
	return err
}

// checkUnreadable finds a directory that is gone because it was renamed to one that cannot be read.
func (s *syncer) checkUnreadable() {
	unreadable := map[uint64]string{}
	for _, item := range s.local.unreadable {
		if item.Inode != 0 && item.Type.IsDir() && !s.Down {
			unreadable[item.Inode] = item.Path
		}
	}
	if len(unreadable) == 0 {
		return
	}
	for _, entry := range s.record.Entries() {
		key, isFolder := strings.CutSuffix(entry.Path, "/")
		if now, isThere := unreadable[entry.Inode]; isThere && isFolder && !s.isDirectory(key) {
			s.doubted[key] = fmt.Sprintf("%s may now be %s, which cannot be read", s.shown(key), s.shown(now))
		}
	}
}

// checkMounts records the mount points, and doubts the directories that were one and no longer are.
// The doubt lasts from run to run, until the drive is back, most of its files are, or the record has none of them.
func (s *syncer) checkMounts() error {
	now := s.mountsOfPair()
	for _, entry := range s.record.Entries() {
		key := strings.TrimSuffix(entry.Path, "/")
		_, isMounted := now[key]
		if key == "." {
			isMounted = s.MountPoints[entry.Mount]
		}
		if entry.Mount == "" || s.isLeftAlone(key) {
			continue
		}
		if !isMounted {
			s.doubted[key] = entry.Mount + " is no longer mounted"
		}
		if !isMounted && s.lacksMostFiles(key) {
			now[key] = entry.Mount
		} else if _, isSet := now[key]; !isSet {
			now[key] = ""
		}
	}
	for key, point := range now {
		entry := s.record.Get(key + "/")
		entry.Mount = point
		if err := s.record.Put(entry); err != nil {
			return err
		}
	}
	return nil
}

// mountsOfPair gives the mount point of each directory that is one, and under "." the one that the pair's directory is on.
func (s *syncer) mountsOfPair() map[string]string {
	mounts := map[string]string{}
	for key, item := range s.local.items {
		if item.Type.IsDir() && s.MountPoints[s.absolutePath(item.Path)] {
			mounts[key] = s.absolutePath(item.Path)
		}
	}
	for dir := s.pair.Directory; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if s.MountPoints[dir] {
			mounts["."] = dir
			break
		}
	}
	return mounts
}

func (s *syncer) lacksMostFiles(dir string) bool {
	recorded, there := 0, 0
	for key, f := range s.files {
		if isWithin(key, dir) && !f.known.Content.IsZero() {
			recorded++
			if f.local != nil {
				there++
			}
		}
	}
	return recorded > 0 && 2*there <= recorded
}
