package dirsync

import (
	"maps"
	"path"
	"slices"

	"unique-cli/internal/kb/change"
)

// pruneSteps delete the folders that a run has made, if the source lacks them and these deletes leave them empty.
func pruneSteps(s *state, deletes []step) (steps []step) {
	if !s.Prune {
		return nil
	}
	isOccupied, emptiedBy := occupiedFolders(s, deletes), map[string][]*pairedFile{}
	for _, step := range deletes {
		for dir := path.Dir(step.file.key()); dir != "."; dir = path.Dir(dir) {
			emptiedBy[dir] = append(emptiedBy[dir], step.file)
		}
	}
	folders := slices.Concat(slices.Collect(maps.Keys(s.remote.folders)), slices.Collect(maps.Keys(s.local.items)))
	slices.Sort(folders)
	for _, key := range slices.Backward(slices.Compact(folders)) { // what a folder holds comes before it
		if !s.destination.hasFolder(key) {
			continue
		}
		entry := s.record.Get(key + "/")
		if isOccupied[key] || !s.destination.history(&entry).Owned || s.source.hasFolder(key) || s.leftAlone.covers(key) || s.reasonNotToDelete(key) != "" {
			isOccupied.addParents(key)
			continue
		}
		row := change.Step{Action: change.Delete, ID: entry.ID, Path: s.destination.shown(key), Waits: true}
		steps = append(steps, step{Step: row, kind: deleteFolder, dir: key, emptiedBy: emptiedBy[key]})
	}
	return steps
}

// occupiedFolders holds the folders with something in or below them that stays, other than a folder.
func occupiedFolders(s *state, deletes []step) pathSet {
	goes, occupied := pathSet{}, pathSet{}
	for _, step := range deletes {
		goes[step.file.key()] = true
	}
	for key, f := range s.files {
		if s.destination.has(f) && !goes[key] {
			occupied.addParents(key)
		}
	}
	for key := range s.leftAlone {
		occupied.addParents(key)
	}
	return occupied
}
