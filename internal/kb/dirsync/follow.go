package dirsync

import (
	"context"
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
func (r recordFinder) followDirectory(ctx context.Context, others []record.Other) error {
	var fitting []record.Other
	for _, other := range others {
		if r.fateOf(other.Directory) == stillThere {
			continue
		}
		fits, err := r.holdsMostOf(ctx, other)
		if fits {
			fits, err = r.isOfThisFolder(ctx, other)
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
	note := fmt.Sprintf("%s holds most files of %s", r.pair.dir, latest.Directory)
	switch {
	case slices.ContainsFunc(fitting, func(o record.Other) bool { return o.Directory != latest.Directory }):
		note += ", and of another directory that is gone: its record is used to find conflicts, but not to delete"
	case r.fateOf(latest.Directory) == perhapsUnmounted:
		note += ", which may be on a drive that is not mounted: its record is used to find conflicts, but not to delete"
	default:
		note += ", which is gone: its record moves over"
		share = record.Whole
		moved = slices.DeleteFunc(fitting, func(o record.Other) bool { return !r.isInOwnScope(o) })
	}
	if err := r.pair.record.Take(latest, share); err != nil {
		return err
	}
	r.server.kb.Note(note)
	return r.pair.record.Save(moved)
}

// fate is what has become of the directory of another record.
type fate int

const (
	stillThere fate = iota
	perhapsUnmounted
	movedAway
)

// fateOf looks at a directory's old path. If that is empty, or is gone and its nearest
// parent is empty, it may be the mount point of a drive that is not mounted.
func (r recordFinder) fateOf(dir string) fate {
	old, errOld := os.Stat(dir)
	current, errCurrent := os.Stat(r.pair.Directory)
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
func (r recordFinder) holdsMostOf(ctx context.Context, other record.Other) (bool, error) {
	old, err := other.Read()
	if err != nil {
		return false, err
	}
	recorded := slices.DeleteFunc(old.Entries(), func(e record.Entry) bool { return e.Content.Size == 0 })
	needed := len(recorded)/2 + 1
	items, _ := localfiles.Scan(ctx, r.pair.Directory, func(string, bool) bool { return false }) // the plan names what cannot be read
	local := newLocalSide(ctx, r.pair)
	for _, item := range items {
		f := &pairedFile{path: item.Path, local: &item, known: old.Get(words.Composed(item.Path))}
		if needed == 0 || !item.Type.IsRegular() || f.known.Content.Size == 0 {
			continue
		}
		if same, _ := local.copyOf(f).holds(f.known.Content); same {
			needed--
		}
	}
	return needed == 0, ctx.Err()
}
