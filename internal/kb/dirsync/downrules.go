package dirsync

import (
	"context"
	"os"
	"path"
	"slices"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// downRules decide for a run that changes the directory.
type downRules struct {
	*state
	moves *moves
}

func (d downRules) describe(f *pairedFile) change.Step {
	row := change.Step{Action: change.Download, Path: d.local.shown(f.path), Detail: d.local.shown(f.path)}
	if f.remote != nil {
		row.Path = f.remote.Path()
	}
	return row
}

func (d downRules) planFolders() (steps []step, _ uploadTargets, _ error) {
	for _, m := range d.moves.foldersInOrder {
		row := change.Step{Action: change.Move, Path: d.local.shown(m.origin), Detail: d.local.shown(m.to)}
		steps = append(steps, step{Step: row, kind: moveFolder, folderMove: m})
	}
	for _, dir := range d.remote.emptyFolders {
		if key := words.Composed(dir); !d.local.hasFolder(key) && !d.leftAlone.covers(key) {
			row := change.Step{Action: change.Create, Path: d.local.shown(dir), Err: d.checkWay(dir, os.ModeDir)}
			steps = append(steps, step{Step: row, kind: createFolder, dir: dir})
		}
	}
	return steps, uploadTargets{}, nil
}

func (d downRules) locate(f *pairedFile) error { return d.checkWay(f.path, 0) }

// checkWay gives a conflict if something of another type is at a path, or at one above it.
func (d downRules) checkWay(relative string, wanted os.FileMode) error {
	for ; relative != "."; relative = path.Dir(relative) {
		if item, exists := d.local.items[words.Composed(relative)]; exists && item.Type != wanted {
			return conflictf("%s is %s, and is in the way", d.local.shown(item.Path), describeType(item.Type))
		}
		wanted = os.ModeDir
	}
	return nil
}

// A download appears under its name only when it is complete.
func (downRules) isPlaceholder(*pairedFile) bool                   { return false }
func (downRules) mayBeUnfinished(*pairedFile, record.Content) bool { return false }

// The disk keeps no versions, so a file that differs is a conflict even in the first run.
func (downRules) firstRunReplaces() bool { return false }

func (downRules) markMissing(m missingFiles, files []*pairedFile, _ map[int64]bool) {
	for _, f := range files {
		m.ids[f.remote.ID()] = true
	}
}

func (d downRules) findRenames([]*folderMove) *renames {
	r := newRenames(d.state)
	r.pairByID()
	r.dropBlocked()
	return r
}

func (downRules) costOfCopying() string { return "" }

func (d downRules) mayMoveFolder(_ context.Context, m *folderMove) bool {
	isForeign := func(key string) bool {
		f := d.files[key]
		return !d.local.hasFolder(key) && (f == nil || !d.mayLeave(f))
	}
	holdsOthers := slices.ContainsFunc(keysWithin(d.local.items, m.fromKey()), isForeign) || len(keysWithin(d.leftAlone, m.fromKey())) > 0
	return d.Delete && !holdsOthers && d.checkWay(m.to, os.ModeDir) == nil
}

func (d downRules) dropUnmovable(_ context.Context, r *renames) error {
	for _, from := range r.inOrder() {
		if d.checkWay(r.target[from].path, 0) != nil {
			r.unpair(from) // the download names the conflict
		}
	}
	return nil
}
