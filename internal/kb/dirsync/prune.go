package dirsync

import (
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

// findEmptyFolders asks for the folders that may be pruned and that a quick listing lacks.
func (s *syncer) findEmptyFolders() error {
	if !s.Prune || s.Down || !s.remote.isQuick {
		return nil
	}
	unlisted := slices.DeleteFunc(s.record.Entries(), func(e record.Entry) bool {
		key, isFolder := strings.CutSuffix(e.Path, "/")
		return !isFolder || !e.Up.Owned || s.isFolder(key) || s.isDirectory(key) || s.isLeftAlone(key)
	})
	folders, errs := api.Each(unlisted, func(e record.Entry) (entry.Folder, error) { return s.kb.Place.Folder(s.ctx, target.Literal(e.ID)) })
	for i, e := range unlisted {
		if errs[i] != nil && !entry.IsNotFound(errs[i]) {
			return errs[i]
		}
		if key := strings.TrimSuffix(e.Path, "/"); errs[i] == nil && folders[i].Path() == s.remotePath(key) {
			s.remote.folders[key] = folders[i]
		}
	}
	return nil
}

// pruneSteps delete the folders that a run has made, if the source lacks them and these deletes leave them empty.
func (s *syncer) pruneSteps(direction direction, deletes []fileStep) (steps []change.Step) {
	if !s.Prune {
		return nil
	}
	isOccupied, waitsFor := s.occupiedFolders(deletes), map[string][]*pairedFile{}
	for _, step := range deletes {
		for dir := path.Dir(step.file.key()); dir != "."; dir = path.Dir(dir) {
			waitsFor[dir] = append(waitsFor[dir], step.file)
		}
	}
	folders := slices.Concat(slices.Collect(maps.Keys(s.remote.folders)), slices.Collect(maps.Keys(s.local.items)))
	slices.Sort(folders)
	for _, key := range slices.Backward(slices.Compact(folders)) { // what a folder holds comes before it
		if !s.destinationHasFolder(key) {
			continue
		}
		entry := s.record.Get(key + "/")
		if isOccupied[key] || !s.history(&entry).Owned || s.sourceHasFolder(key) || s.isLeftAlone(key) || s.reasonNotToDelete(key) != "" {
			markAbove(isOccupied, key)
			continue
		}
		step := change.Step{Action: change.Delete, ID: entry.ID, Path: s.remotePath(key), Waits: true}
		if s.Down {
			step.Path = s.shown(key)
		}
		step.IsHeld = func() bool {
			return slices.ContainsFunc(waitsFor[key], func(f *pairedFile) bool { return !f.isDeleted })
		}
		step.Do = func(ctx context.Context, _ *change.Step) error {
			if err := direction.removeFolder(ctx, key); err != nil {
				return err
			}
			return s.record.Forget(entry.Path)
		}
		steps = append(steps, step)
	}
	return steps
}

// occupiedFolders holds the folders with something in or below them that stays, other than a folder.
func (s *syncer) occupiedFolders(deletes []fileStep) map[string]bool {
	goes, occupied := map[string]bool{}, map[string]bool{}
	for _, step := range deletes {
		goes[step.file.key()] = true
	}
	for key, f := range s.files {
		if s.inDestination(f) && !goes[key] {
			markAbove(occupied, key)
		}
	}
	for key := range s.leftAlone {
		markAbove(occupied, key)
	}
	return occupied
}
