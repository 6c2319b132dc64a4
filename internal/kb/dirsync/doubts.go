package dirsync

import (
	"fmt"
	"path/filepath"
	"strings"
)

// findDoubts marks the directories in which nothing may be deleted.
func findDoubts(s *state) {
	doubtMounts(s)
	doubtUnreadable(s)
	if !s.remote.isWhole() {
		s.doubted["."] = "the listing is incomplete"
	} else if s.sourceIsEmpty() {
		s.doubted["."] = "the source is empty; is the drive mounted?"
	}
}

// doubtUnreadable finds a directory that is gone because it was renamed to one that cannot be read.
func doubtUnreadable(s *state) {
	unreadable := map[uint64]string{}
	for _, item := range s.source.surveyed().unreadable {
		if item.Inode != 0 && item.Type.IsDir() {
			unreadable[item.Inode] = item.Path
		}
	}
	if len(unreadable) == 0 {
		return
	}
	for _, entry := range s.record.Entries() {
		key, isFolder := strings.CutSuffix(entry.Path, "/")
		if now, isThere := unreadable[entry.Inode]; isThere && isFolder && !s.local.hasFolder(key) {
			s.doubted[key] = fmt.Sprintf("%s may now be %s, which cannot be read", s.local.shown(key), s.local.shown(now))
		}
	}
}

// doubtMounts records the mount points, and doubts the directories that were one and no longer are.
// The doubt lasts from run to run, until the drive is back, most of its files are, or the record has none of them.
func doubtMounts(s *state) {
	now := mountsOfPair(s)
	for _, entry := range s.record.Entries() {
		key := strings.TrimSuffix(entry.Path, "/")
		_, isMounted := now[key]
		if key == "." {
			isMounted = s.MountPoints[entry.Mount]
		}
		if entry.Mount == "" || s.leftAlone.covers(key) {
			continue
		}
		if !isMounted {
			s.doubted[key] = entry.Mount + " is no longer mounted"
		}
		if !isMounted && lacksMostFiles(s, key) {
			now[key] = entry.Mount
		} else if _, isSet := now[key]; !isSet {
			now[key] = ""
		}
	}
	for key, point := range now {
		entry := s.record.Get(key + "/")
		entry.Mount = point
		s.record.Put(entry)
	}
}

// mountsOfPair gives the mount point of each directory that is one, and under "." the one that the pair's directory is on.
func mountsOfPair(s *state) map[string]string {
	mounts := map[string]string{}
	for key, item := range s.local.items {
		if item.Type.IsDir() && s.MountPoints[s.local.absolute(item.Path)] {
			mounts[key] = s.local.absolute(item.Path)
		}
	}
	for dir := s.local.root; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if s.MountPoints[dir] {
			mounts["."] = dir
			break
		}
	}
	return mounts
}

func lacksMostFiles(s *state, dir string) bool {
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
