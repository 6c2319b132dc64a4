package dirsync

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// followDirectory takes over the record that the directory had before it was moved. Where that
// is a guess, the record only serves to find conflicts, and its directory keeps it too.
func (s *syncer) followDirectory(others []record.Other) error {
	var fitting []record.Other
	for _, other := range others {
		if s.fateOf(other.Directory) == stillThere {
			continue
		}
		fits, err := s.holdsMostOf(other)
		if fits {
			fits, err = s.isOfThisFolder(other)
		}
		if err != nil {
			return err
		}
		if fits {
			fitting = append(fitting, other)
		}
	}
	if len(fitting) == 0 {
		return nil
	}
	latest := fitting[len(fitting)-1]
	share, moved := record.NoRightToDelete, []record.Other(nil)
	note := fmt.Sprintf("%s holds most files of %s", s.dir, latest.Directory)
	switch {
	case slices.ContainsFunc(fitting, func(o record.Other) bool { return o.Directory != latest.Directory }):
		note += ", and of another directory that is gone: its record is used to find conflicts, but not to delete"
	case s.fateOf(latest.Directory) == perhapsUnmounted:
		note += ", which may be on a drive that is not mounted: its record is used to find conflicts, but not to delete"
	default:
		note += ", which is gone: its record moves over"
		share = record.Whole
		moved = slices.DeleteFunc(fitting, func(o record.Other) bool { return !s.isInOwnScope(o) })
	}
	if err := s.record.Take(latest, share); err != nil {
		return err
	}
	s.kb.Note(note)
	return s.record.Save(moved)
}

// fate is what has become of the directory of another record.
type fate int

const (
	stillThere fate = iota
	perhapsUnmounted
	movedAway
)

// fateOf takes an empty directory, at the place or as the nearest above it, for a mount point.
func (s *syncer) fateOf(dir string) fate {
	old, errOld := os.Stat(dir)
	current, errCurrent := os.Stat(s.pair.Directory)
	if errOld == nil && errCurrent == nil && os.SameFile(old, current) {
		return movedAway // a link was left behind, or only the case has changed
	}
	for place := dir; ; place = filepath.Dir(place) {
		children, err := os.ReadDir(place)
		switch {
		case errors.Is(err, os.ErrNotExist) && place != filepath.Dir(place):
		case len(children) > 0 && place != dir:
			return movedAway
		case len(children) > 0, err != nil && !errors.Is(err, os.ErrNotExist):
			return stillThere
		default:
			return perhapsUnmounted
		}
	}
}

// holdsMostOf reports that more than half of a record's files are in the directory, unchanged. Empty files prove nothing.
func (s *syncer) holdsMostOf(other record.Other) (bool, error) {
	old, err := other.Read()
	if err != nil {
		return false, err
	}
	recorded := slices.DeleteFunc(old.Entries(), func(e record.Entry) bool { return e.Content.Size == 0 })
	needed := len(recorded)/2 + 1
	items, _ := localfiles.Scan(s.ctx, s.pair.Directory, func(string, bool) bool { return false }) // the plan names what cannot be read
	for _, item := range items {
		f := &pairedFile{path: item.Path, local: &item, known: old.Get(words.Composed(item.Path))}
		if needed == 0 || !item.Type.IsRegular() || f.known.Content.Size == 0 {
			continue
		}
		if same, _ := s.localCopy(f).holds(f.known.Content); same {
			needed--
		}
	}
	return needed == 0, s.ctx.Err()
}
