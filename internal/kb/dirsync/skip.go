package dirsync

import (
	"fmt"
	"maps"
	"path"
	"slices"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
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
		s.kb.Note(fmt.Sprintf("skipped %s; --hidden takes such names", words.Count(s.hidden, "hidden item")))
	}
	if s.excluded > 0 {
		s.kb.Note("--exclude left out " + words.Count(s.excluded, "item"))
	}
	for _, warning := range s.Exclude.Warnings(slices.Collect(maps.Keys(s.leftAlone)), s.dir) {
		s.kb.Note(warning)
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
