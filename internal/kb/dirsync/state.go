package dirsync

import (
	"maps"
	"path"
	"slices"

	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// state is the planner's working copy of both sides and the record, path by path.
type state struct {
	Options
	report reporter
	record *record.Draft
	local  *localSide
	remote *remoteSide
	// source and destination are local and remote, in the run's direction.
	source, destination side
	files               map[string]*pairedFile
	leftAlone           pathSet
	// doubted says, for a directory, why the absence of its files proves nothing.
	doubted map[string]string
}

// newState copies what a folder's move changes, so that the input stays as it is.
func newState(d direction, in input) *state {
	s := &state{
		Options: in.Options, report: in.report, record: in.record, local: new(*in.local), remote: new(*in.remote),
		files: make(map[string]*pairedFile, len(in.local.items)), leftAlone: pathSet{}, doubted: map[string]string{},
	}
	s.local.items = maps.Clone(in.local.items)
	s.remote.folders = maps.Clone(in.remote.folders)
	s.source, s.destination = d.sides(s.local, s.remote)
	maps.Copy(s.leftAlone, s.local.leftAlone)
	maps.Copy(s.leftAlone, s.remote.leftAlone)
	for _, item := range s.local.items {
		if item.Type.IsRegular() {
			s.file(item.Path).local = &item
		}
	}
	for i, listed := range s.remote.files {
		s.file(listed.path).remote = &s.remote.files[i].entry
	}
	return s
}

// file gives the file at a path, which it adds at the first need.
func (s *state) file(relative string) *pairedFile {
	key := words.Composed(relative)
	if s.files[key] == nil {
		s.files[key] = &pairedFile{path: relative, known: s.record.Get(key)}
	}
	return s.files[key]
}

// sortedFiles lists the files that this run deals with.
func (s *state) sortedFiles() (files []*pairedFile) {
	for _, key := range slices.Sorted(maps.Keys(s.files)) {
		if !s.leftAlone.covers(key) {
			files = append(files, s.files[key])
		}
	}
	return files
}

func (s *state) sourceIsEmpty() bool { return s.source.surveyed().fileCount == 0 }

// reasonNotToDelete says why the absence of a path from the source proves nothing in this run. It is "" if it does.
func (s *state) reasonNotToDelete(key string) string {
	for key != "." && s.doubted[key] == "" {
		key = path.Dir(key)
	}
	return s.doubted[key]
}

// mayLeave reports that this run may move the destination's file.
func (s *state) mayLeave(f *pairedFile) bool {
	return s.destination.isRecorded(f) && (f.known.Up.Owned || f.known.Down.Owned) && s.reasonNotToDelete(f.key()) == ""
}

// keepFromDeletion records why no run may delete the destination's file.
func (s *state) keepFromDeletion(f *pairedFile, doubt string) {
	f.known.Doubt = doubt
	s.record.Put(f.known)
}

// remember writes a file's entry. While another file has yet to leave the path, the move writes it.
func (s *state) remember(f *pairedFile, entry record.Entry) {
	if f.move != nil {
		f.known = entry
	}
	if !f.waitsForPath() {
		s.record.Put(entry)
	}
}
