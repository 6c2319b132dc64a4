package dirsync

import (
	"fmt"
	"path"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/transfer"
)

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

func (s *syncer) noteSkipped() {
	if s.hidden > 0 {
		s.kb.Note(fmt.Sprintf("skipped %d hidden file(s) or directories; --hidden takes them", s.hidden))
	}
	if s.excluded > 0 {
		s.kb.Note(fmt.Sprintf("--exclude left out %d file(s) or directories", s.excluded))
	}
}

func (s *syncer) isLeftAlone(key string) bool {
	for ; key != "."; key = path.Dir(key) {
		if s.leftAlone[key] {
			return true
		}
	}
	return false
}
