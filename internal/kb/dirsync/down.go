package dirsync

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// downward changes the directory.
type downward struct{ *syncer }

func (d *downward) prepare() (steps []change.Step, err error) {
	if !d.DryRun {
		for _, partial := range d.local.partials {
			_ = os.Remove(d.absolutePath(partial)) // one that stays is skipped by every run
		}
	}
	for _, m := range d.moves.foldersInOrder {
		step := change.Step{Action: change.Move, Path: d.shown(m.origin), Detail: d.shown(m.to)}
		step.Do = func(context.Context, *change.Step) error {
			if err := d.rename(m.from, m.to); err != nil {
				return err
			}
			return d.folderHasMoved(m)
		}
		steps = append(steps, step)
	}
	if !d.selection.Rule.SelectsAll() || d.selection.In != nil {
		return steps, nil
	}
	for _, dir := range d.remote.emptyFolders {
		if d.local.items[words.Composed(dir)].Type.IsDir() || d.isLeftAlone(words.Composed(dir)) {
			continue
		}
		step := change.Step{Action: change.Create, Path: d.shown(dir), Err: d.checkWay(dir, os.ModeDir)}
		step.Do = func(context.Context, *change.Step) error {
			if err := d.moves.checkFoldersMade(words.Composed(dir)); err != nil {
				return err
			}
			return transfer.InDirectory(d.pair.Directory, func(root *os.Root) error { return root.MkdirAll(filepath.FromSlash(dir), 0o777) })
		}
		steps = append(steps, step)
	}
	return steps, nil
}

func (d *downward) locate(f *pairedFile) error { return d.checkWay(f.path, 0) }

func (d *downward) locateAgain(*pairedFile) error { return nil }

// checkWay gives a conflict if something of another type is at a path, or at one above it.
func (d *downward) checkWay(relative string, wanted os.FileMode) error {
	for ; relative != "."; relative = path.Dir(relative) {
		if item, exists := d.local.items[words.Composed(relative)]; exists && item.Type != wanted {
			return conflictf("%s is %s, and is in the way", d.shown(item.Path), describeType(item.Type))
		}
		wanted = os.ModeDir
	}
	return nil
}

func (d *downward) transfer(ctx context.Context, f *pairedFile, _ *change.Step) error {
	var content record.Content
	var arrived localfiles.Stamp
	approve := func(partial string) (err error) {
		if content, arrived, err = readLocal(ctx, d.absolutePath(partial)); err != nil {
			return err
		}
		if err := d.announce(f, content); err != nil || d.Force {
			return err
		}
		return d.checkAgain(ctx, f)
	}
	err := transfer.InDirectory(d.pair.Directory, func(root *os.Root) error {
		return transfer.Save(ctx, d.kb.Client(), transfer.Saving{
			File: f.remote.File, Root: root, Path: filepath.FromSlash(f.path), Meter: d.meter,
			Options: transfer.DownloadOptions{IgnoreSize: d.IgnoreSize, Times: true}, Mark: d.partialMark(), Approve: approve,
		})
	})
	if hasNoBytes(f.remote.File, err) {
		return errors.New("the server has no bytes for it, as after an upload that was never finished: upload it again, delete it, or use --exclude")
	}
	if err != nil {
		return err
	}
	return d.record.Put(d.inStep(f, content, d.stampInPlace(f, arrived)))
}

// stampInPlace takes the stamp again, because a rename changes it. It is zero if someone has already written to the file.
func (d *downward) stampInPlace(f *pairedFile, arrived localfiles.Stamp) localfiles.Stamp {
	info, err := os.Lstat(d.absolutePath(f.path))
	if err != nil {
		return localfiles.Stamp{}
	}
	stamp := localfiles.StampOf(info)
	if stamp.Size != arrived.Size || stamp.Modified != arrived.Modified {
		return localfiles.Stamp{}
	}
	return stamp
}

// announce notes in the record what is about to take the path.
func (d *downward) announce(f *pairedFile, content record.Content) error {
	entry := f.known
	if f.local == nil {
		entry = record.Entry{Path: f.known.Path}
	}
	if entry.ID != f.remote.ID() {
		entry.Remote = record.Listing{}
	}
	entry.ID = f.remote.ID()
	entry.Name = f.remote.Name()
	entry.Down.Arriving = content
	return d.record.Put(entry)
}

// checkAgain gives a conflict if someone has written to the path since the plan was made. It reads the
// bytes, since this is the last moment at which an edit that kept the stamp can be noticed.
func (d *downward) checkAgain(ctx context.Context, f *pairedFile) error {
	content, _, err := readLocal(ctx, d.absolutePath(f.path))
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err == nil && content != f.expected:
		return conflictf("%s changed during this run", d.shown(f.path))
	}
	return err
}

func (d *downward) remove(ctx context.Context, f *pairedFile) error {
	if !d.remote.listed[f.known.ID] {
		e, err := lookup.New(ctx, d.kb.Place.Source).FileWithID(f.known.ID)
		if err == nil && e.Folder.IsWithin(d.top) {
			return fmt.Errorf("it stays, because the server still has %s, though the listing lacked it", e.Path())
		}
		if err != nil && !entry.IsNotFound(err) {
			return err
		}
	}
	if err := d.checkAgain(ctx, f); err != nil {
		return err
	}
	err := transfer.InDirectory(d.pair.Directory, func(root *os.Root) error { return root.Remove(filepath.FromSlash(f.path)) })
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}

func (d *downward) removeFolder(_ context.Context, key string) error {
	return transfer.InDirectory(d.pair.Directory, func(root *os.Root) error {
		return root.Remove(filepath.FromSlash(d.local.items[key].Path))
	})
}
