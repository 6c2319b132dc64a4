package dirsync

import (
	"fmt"
	"maps"
	"path"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

// pairedFile is one path, as the two sides and the record have it. A side without a file there is nil.
type pairedFile struct {
	path   string
	local  *localfiles.Item
	remote *entry.Entry
	known  record.Entry

	// isKept is set for a file that is gone from the source, in a run that may not delete it.
	isKept bool

	// origin is where the destination has the file before this run moves it, or the folder that it is in.
	origin string
	// move is set if the file needs a move of its own.
	move *move
	// inherited is the metadata of a file that cannot move, for the upload that takes its place.
	inherited map[string]api.Value
	// conflict is set for a file whose rename the destination cannot follow.
	conflict error

	// readLocal and readRemote read each side's file at most once.
	readLocal, readRemote func() (record.Content, error)
	// target is what an upload finds under the file's name.
	target transfer.Place
	// placeAfterMoves is set if the target can be found only when the moves have been made.
	placeAfterMoves bool
	// readStamp is the stamp that the local file had when its content was found.
	readStamp localfiles.Stamp
	// expected is what the destination held when the plan was made. It is checked again just before
	// the file is replaced or deleted. It is zero if the file may go whatever it holds.
	expected record.Content
}

// key is the composed path.
func (f *pairedFile) key() string { return f.known.Path }

// waitsForPath reports that another file has yet to leave the path, and so still has its entry in the record.
func (f *pairedFile) waitsForPath() bool { return f.move != nil && f.move.waitsForPath }

func (f *pairedFile) usersMetadata() map[string]api.Value {
	if f.remote == nil {
		return nil
	}
	values := maps.Collect(f.remote.File.Metadata.All())
	maps.DeleteFunc(values, func(key string, value api.Value) bool { return api.Stamped(key) || value.Absent() })
	return values
}

// uploadName is the server's name, which a download may have had to change for the disk.
func (f *pairedFile) uploadName() string {
	if f.remote != nil {
		return f.remote.Name()
	}
	return path.Base(f.path)
}

// inStep is the entry for a file that both sides hold now.
func (f *pairedFile) inStep(destination side, content record.Content, stamp localfiles.Stamp) record.Entry {
	entry := record.Entry{
		Path: f.known.Path, ID: f.remote.ID(), Name: f.remote.Name(),
		Content: content, Local: stamp, Remote: record.ListingOf(f.remote.File),
	}
	if f.local != nil {
		entry.Inode = f.local.Inode
	}
	destination.history(&entry).Owned = true
	return entry
}

// isUntouched reports that the destination's copy is what an earlier run left there, or has no bytes at all.
// It sets f.expected. If that run was killed before it could record its transfer, f.known is corrected and
// isCorrected set: the caller must record it, since the next transfer overwrites the mark of that one.
func (f *pairedFile) isUntouched(destination side, held fileCopy) (untouched, isCorrected bool, err error) {
	arriving := destination.history(&f.known).Arriving
	arrived, err := held.holds(arriving)
	if err != nil {
		return false, false, err
	}
	if arrived {
		f.known = record.Entry{Path: f.known.Path, ID: f.known.ID, Name: f.known.Name, Content: arriving}
		if f.remote != nil {
			f.known.ID = f.remote.ID()
			f.known.Name = f.remote.Name()
		}
		destination.history(&f.known).Owned = true
		f.expected = arriving
		return true, true, nil
	}
	if same, err := held.holds(f.known.Content); err != nil || same {
		f.expected = f.known.Content
		return same, false, err
	}
	untouched, err = held.lacksBytes()
	return untouched, false, err
}

func conflictf(format string, args ...any) error {
	return &change.ConflictError{Why: fmt.Sprintf(format, args...)}
}
