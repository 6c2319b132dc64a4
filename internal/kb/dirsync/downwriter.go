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
)

// downWriter changes the directory.
type downWriter struct{ workspace }

func (d downWriter) begin() (plan change.Plan, doing string) {
	if !d.options.DryRun {
		for _, partial := range d.local.partials {
			_ = os.Remove(d.local.absolute(partial)) // one that stays is skipped by every run
		}
	}
	return change.Plan{}, "Downloading"
}

func (d downWriter) createFolder(_ context.Context, s step, _ *change.Step) error {
	return transfer.InDirectory(d.local.root, func(root *os.Root) error { return root.MkdirAll(filepath.FromSlash(s.dir), 0o777) })
}

func (d downWriter) moveFolder(_ context.Context, s step) error {
	return d.rename(s.folderMove.from, s.folderMove.to)
}

func (d downWriter) moveFile(_ context.Context, f *pairedFile, to string) error {
	return d.rename(f.move.at, to)
}

// rename replaces nothing.
func (d downWriter) rename(from, to string) error {
	return transfer.InDirectory(d.local.root, func(root *os.Root) error {
		if _, err := root.Lstat(filepath.FromSlash(to)); err == nil {
			return conflictf("%s is in the way", d.local.shown(to))
		}
		if err := root.MkdirAll(filepath.FromSlash(path.Dir(to)), 0o777); err != nil {
			return err
		}
		return root.Rename(filepath.FromSlash(from), filepath.FromSlash(to))
	})
}

func (d downWriter) transfer(ctx context.Context, f *pairedFile, _ *change.Step) error {
	var content record.Content
	var arrived localfiles.Stamp
	approve := func(partial string) (err error) {
		if content, arrived, err = readLocal(ctx, d.local.absolute(partial)); err != nil {
			return err
		}
		if err := d.announce(f, content); err != nil || d.options.Force {
			return err
		}
		return d.checkAgain(ctx, f)
	}
	err := transfer.InDirectory(d.local.root, func(root *os.Root) error {
		return transfer.Save(ctx, d.server.kb.Client(), transfer.Saving{
			File: f.remote.File, Root: root, Path: filepath.FromSlash(f.path), Meter: d.meter,
			Options: transfer.DownloadOptions{IgnoreSize: d.options.IgnoreSize, Times: true}, Mark: d.local.partialMark, Approve: approve,
		})
	})
	if hasNoBytes(f.remote.File, err) {
		return errors.New("the server has no bytes for it, as after an upload that was never finished: upload it again, delete it, or use --exclude")
	}
	if err != nil {
		return err
	}
	return d.record.Put(f.inStep(d.local, content, d.stampInPlace(f, arrived)))
}

// stampInPlace takes the stamp again, because a rename changes it. It is zero if someone has already written to the file.
func (d downWriter) stampInPlace(f *pairedFile, arrived localfiles.Stamp) localfiles.Stamp {
	info, err := os.Lstat(d.local.absolute(f.path))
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
func (d downWriter) announce(f *pairedFile, content record.Content) error {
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
func (d downWriter) checkAgain(ctx context.Context, f *pairedFile) error {
	content, _, err := readLocal(ctx, d.local.absolute(f.path))
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err == nil && content != f.expected:
		return conflictf("%s changed during this run", d.local.shown(f.path))
	}
	return err
}

func (d downWriter) remove(ctx context.Context, f *pairedFile) error {
	if !d.remote.listed[f.known.ID] {
		e, err := lookup.New(ctx, d.server.kb.Place.Source).FileWithID(f.known.ID)
		if err == nil && e.Folder.IsWithin(d.remote.top) {
			return fmt.Errorf("it stays, because the server still has %s, though the listing lacked it", e.Path())
		}
		if err != nil && !entry.IsNotFound(err) {
			return err
		}
	}
	if err := d.checkAgain(ctx, f); err != nil {
		return err
	}
	err := transfer.InDirectory(d.local.root, func(root *os.Root) error { return root.Remove(filepath.FromSlash(f.path)) })
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}

func (d downWriter) removeFolder(_ context.Context, key string) error {
	return transfer.InDirectory(d.local.root, func(root *os.Root) error {
		return root.Remove(filepath.FromSlash(d.local.items[key].Path))
	})
}
