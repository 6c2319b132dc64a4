package dirsync

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"

	"unique-cli/internal/kb/transfer"
)

func (d *downward) mayMoveFolder(m *folderMove) bool {
	isForeign := func(key string) bool {
		f := d.files[key]
		return !d.isDirectory(key) && (f == nil || !d.mayLeave(f))
	}
	holdsOthers := slices.ContainsFunc(keysWithin(d.local.items, m.fromKey()), isForeign) || len(keysWithin(d.leftAlone, m.fromKey())) > 0
	return d.Delete && !holdsOthers && d.checkWay(m.to, os.ModeDir) == nil
}

func (d *downward) dropUnmovable(r *renames) error {
	for _, from := range r.inOrder() {
		if d.checkWay(r.target[from].path, 0) != nil {
			r.unpair(from) // the download names the conflict
		}
	}
	return nil
}

func (d *downward) moveFile(_ context.Context, f *pairedFile, to string) error {
	return d.rename(f.move.at, to)
}

// rename replaces nothing.
func (d *downward) rename(from, to string) error {
	return transfer.InDirectory(d.pair.Directory, func(root *os.Root) error {
		if _, err := root.Lstat(filepath.FromSlash(to)); err == nil {
			return conflictf("%s is in the way", d.shown(to))
		}
		if err := root.MkdirAll(filepath.FromSlash(path.Dir(to)), 0o777); err != nil {
			return err
		}
		return root.Rename(filepath.FromSlash(from), filepath.FromSlash(to))
	})
}
