package dirsync

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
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
		s.inform(fmt.Sprintf("skipped %s; --hidden takes such names", words.Count(s.hidden, "hidden item")))
	}
	if s.excluded > 0 {
		s.inform("--exclude left out " + words.Count(s.excluded, "item"))
	}
	for _, warning := range s.Exclude.Warnings(slices.Collect(maps.Keys(s.leftAlone)), s.dir) {
		s.kb.Note(warning)
	}
	if !s.Down && !s.Hidden {
		s.noteSentLitter()
	}
	s.noteUnselectedCopies()
}

// noteUnselectedCopies names what an earlier run fetched and the filter now leaves out. Such a copy stays,
// since another run with another filter may want it, but it could be mistaken for a current one.
func (s *syncer) noteUnselectedCopies() {
	var copies []string
	for _, key := range s.remote.unselected {
		if s.record.Get(key).Down.Owned && s.local.items[key].Path != "" {
			copies = append(copies, key)
		}
	}
	if len(copies) > 0 {
		s.inform(fmt.Sprintf("%s outside the filter now, such as %s; such copies stay, even with --delete, and are not updated: "+
			"for the selected files alone, sync into a new directory",
			words.CountAre(len(copies), "local file"), copies[0]))
	}
}

// noteSentLitter names what earlier runs sent before it was skipped. No run deletes it, so it can still be searched.
func (s *syncer) noteSentLitter() {
	kinds := map[string]entry.Kind{}
	for _, e := range s.record.Entries() {
		if !e.Up.Owned || !s.remote.listed[e.ID] {
			continue
		}
		names := strings.Split(e.Path, "/")
		if at := slices.IndexFunc(names, localfiles.IsLitter); at == len(names)-1 {
			kinds[s.remotePath(e.Path)] = entry.Files
		} else if at >= 0 {
			kinds[s.remotePath(path.Join(names[:at+1]...))] = entry.Folders
		}
	}
	// Someone may have moved a file out of a bin to keep it.
	paths := slices.Sorted(maps.Keys(kinds))
	_, errs := api.Each(paths, func(name string) (entry.Entry, error) {
		return s.kb.Place.Entry(s.ctx, target.Literal(name), kinds[name])
	})
	commands := map[entry.Kind]string{entry.Files: "rm", entry.Folders: "rmdir -r"}
	for i, named := range paths {
		if _, gone := errors.AsType[*entry.NotFoundError](errs[i]); !gone {
			s.kb.Note(fmt.Sprintf("warning: %s is skipped now, but an earlier run sent it; to delete it: unique-cli %s %s", named, commands[kinds[named]], words.SingleQuoted(named)))
		}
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
