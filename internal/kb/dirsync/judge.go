package dirsync

import (
	"fmt"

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
	// hasArrived and isDeleted are set by the steps that did so.
	hasArrived, isDeleted bool

	// origin is where the destination has the file before this run moves it, or the folder that it is in.
	origin string
	// move is set if the file needs a move of its own.
	move *move
	// inherited is the metadata of a file that cannot move, for the upload that takes its place.
	inherited map[string]api.Value
	// conflict is set for a file whose rename the destination cannot follow.
	conflict error

	// readContent reads the local file once.
	readContent func() (record.Content, error)
	// target is what an upload finds under the file's name.
	target transfer.Place
	// readStamp is the stamp that the local file had when its content was found.
	readStamp localfiles.Stamp
	// expected is what the destination held when the plan was made. It is checked again just before
	// the file is replaced or deleted. It is zero if the file may go whatever it holds.
	expected record.Content
}

// key is the composed path.
func (f *pairedFile) key() string { return f.known.Path }

func (s *syncer) inSource(f *pairedFile) bool {
	return (s.Down && f.remote != nil) || (!s.Down && f.local != nil)
}

func (s *syncer) inDestination(f *pairedFile) bool {
	return (s.Down && f.local != nil) || (!s.Down && f.remote != nil)
}

// isRecorded reports that the destination's file is one that a run of this pair has had in step.
func (s *syncer) isRecorded(f *pairedFile) bool {
	if !s.inDestination(f) || f.known.Content.IsZero() {
		return false
	}
	return s.Down || (f.known.ID == f.remote.ID() && !transfer.FromConnector(f.remote.File))
}

// remember writes a file's entry. While another file has yet to leave the path, the move writes it.
func (s *syncer) remember(f *pairedFile, entry record.Entry) error {
	if f.move != nil {
		f.known = entry
	}
	if f.move != nil && f.move.takesOver {
		return nil
	}
	return s.record.Put(entry)
}

func conflictf(format string, args ...any) error {
	return &change.ConflictError{Why: fmt.Sprintf(format, args...)}
}

// history gives the part of an entry that is about this run's direction.
func (s *syncer) history(entry *record.Entry) *record.Direction {
	if s.Down {
		return &entry.Down
	}
	return &entry.Up
}

func (s *syncer) destinationCopy(f *pairedFile) fileCopy {
	if s.Down {
		return s.localCopy(f)
	}
	return s.remoteCopy(f)
}

// judge says what a path needs. The difference is "" for a file that is none of this run's business.
func (s *syncer) judge(f *pairedFile, direction direction) (change.Difference, error) {
	if !s.inSource(f) {
		return s.judgeLeftover(f)
	}
	if f.conflict != nil {
		return change.Changed, f.conflict
	}
	if f.local == nil || f.remote == nil {
		if err := direction.locate(f); err != nil || f.local == nil || f.remote == nil {
			return change.New, err
		}
	}
	if s.isUnfinishedUpload(f) {
		return change.New, direction.locate(f)
	}
	local, remote := s.localCopy(f), s.remoteCopy(f)
	if remote.mayHaveSize(local.size) {
		content, err := local.content()
		if err != nil {
			return "", err
		}
		same, err := remote.holds(content)
		if err != nil {
			return "", err
		}
		if same && s.mayLackLastStep(f, content) {
			f.expected = content
			return change.Changed, direction.locate(f)
		}
		if same {
			return change.Unchanged, s.adopt(f, content)
		}
	}
	destination := remote
	if s.Down {
		destination = local
	}
	if err := s.checkReplaceable(f, destination); err != nil {
		return change.Changed, err
	}
	return change.Changed, direction.locate(f)
}

// isUnfinishedUpload reports the entry that the first step of an upload has made, in a run that got no further.
func (s *syncer) isUnfinishedUpload(f *pairedFile) bool {
	return !s.Down && !f.known.Up.Arriving.IsZero() && f.known.Content.IsZero() && f.remote.File.Size() <= api.PlaceholderSize
}

// mayLackLastStep is about an upload of this content whose end no run has seen. Some servers show the new bytes
// before the last step, without which they are never ingested. Only a new listed size proves that step.
func (s *syncer) mayLackLastStep(f *pairedFile, content record.Content) bool {
	listed := f.remote.File.Size()
	isProven := listed == content.Size && listed != f.known.Remote.Size
	return !s.Down && f.known.Up.Arriving == content && !isProven
}

// adopt notes that both sides hold this content.
func (s *syncer) adopt(f *pairedFile, content record.Content) error {
	entry := s.inStep(f, content, f.readStamp)
	if content == f.known.Content {
		entry.Awaited = f.known.Awaited
		entry.Up.Owned = entry.Up.Owned || f.known.Up.Owned
		entry.Down.Owned = entry.Down.Owned || f.known.Down.Owned
	}
	return s.remember(f, entry)
}

// inStep is the entry for a file that both sides hold now.
func (s *syncer) inStep(f *pairedFile, content record.Content, stamp localfiles.Stamp) record.Entry {
	entry := record.Entry{
		Path: f.known.Path, ID: f.remote.ID(), Name: f.remote.Name(),
		Content: content, Local: stamp, Remote: record.ListingOf(f.remote.File),
	}
	if f.local != nil {
		entry.Inode = f.local.Inode
	}
	s.history(&entry).Owned = true
	return entry
}

// checkReplaceable gives a conflict if the destination holds somebody's work.
func (s *syncer) checkReplaceable(f *pairedFile, destination fileCopy) error {
	if s.Force {
		return nil
	}
	// The first upload is there to replace older copies, and the server keeps each as a version.
	if !s.Down && f.known.Content.IsZero() && s.isFirstRunFor(f.key()) {
		return nil
	}
	untouched, err := s.isUntouched(f, destination)
	switch {
	case err != nil || untouched:
		return err
	case f.known.Content.IsZero():
		return conflictf("%s has other content, which no sync put there; --force overwrites it", s.destinationName(f))
	}
	return conflictf("%s has changed since the last run; --force overwrites it", s.destinationName(f))
}

func (s *syncer) destinationName(f *pairedFile) string {
	if s.Down {
		return s.shown(f.path)
	}
	return "the server's file"
}

// isUntouched reports that the destination still holds what an earlier run left there, or nothing at all.
func (s *syncer) isUntouched(f *pairedFile, destination fileCopy) (bool, error) {
	arriving := s.history(&f.known).Arriving
	arrived, err := destination.holds(arriving)
	if err != nil {
		return false, err
	}
	if arrived {
		// That run was killed before it could note this. The next transfer needs the place for its own note.
		f.known = record.Entry{Path: f.known.Path, ID: f.known.ID, Name: f.known.Name, Content: arriving}
		if f.remote != nil {
			f.known.ID = f.remote.ID()
			f.known.Name = f.remote.Name()
		}
		s.history(&f.known).Owned = true
		f.expected = arriving
		return true, s.remember(f, f.known)
	}
	if same, err := destination.holds(f.known.Content); err != nil || same {
		f.expected = f.known.Content
		return same, err
	}
	return destination.lacksBytes()
}

// judgeLeftover is about a file that only the destination has.
func (s *syncer) judgeLeftover(f *pairedFile) (change.Difference, error) {
	history := s.history(&f.known)
	if (!history.Owned && history.Arriving.IsZero()) || (!s.Down && transfer.FromConnector(f.remote.File)) {
		return "", nil
	}
	if !s.Delete || s.reasonNotToDelete(f.key()) != "" {
		f.isKept = true
		return "", nil
	}
	untouched, err := s.isUntouched(f, s.destinationCopy(f))
	wasReplaced := !s.Down && f.known.ID != "" && f.known.ID != f.remote.ID()
	isEmptyEntry := untouched && f.expected.IsZero()
	switch {
	case err != nil:
		return change.Deleted, err
	case !history.Owned && !isEmptyEntry:
		return "", nil // our transfer never arrived, so the file is somebody else's
	case f.known.Doubt != "" && !s.Force:
		return change.Deleted, conflictf("%s; delete it yourself, or use --force to keep it for good", f.known.Doubt)
	case f.known.Doubt != "":
		return "", s.record.Forget(f.key())
	case untouched && !wasReplaced:
		return change.Deleted, nil
	case s.Force:
		s.kb.Note(s.leftoverName(f) + " has changed since the last run: it stays, and is no longer synced")
		return "", s.record.Forget(f.known.Path)
	}
	return change.Deleted, conflictf("it is gone from the source, but has changed here since the last run; delete it yourself, or use --force to keep it for good")
}

func (s *syncer) leftoverName(f *pairedFile) string {
	if s.Down {
		return s.shown(f.path)
	}
	return f.remote.Path()
}
