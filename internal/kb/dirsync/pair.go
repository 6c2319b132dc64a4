package dirsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

// rootID stands in the record for the root folder, which has no id.
const rootID = "root"

// pair is a directory and a folder, with their open record.
type pair struct {
	record.Pair
	// dir is the directory as the user typed it.
	dir string
	// top is the folder. If missing names folders that have yet to be created, it is the deepest that exists.
	top     entry.Folder
	missing []string
	record  *record.Record
}

// openPair finds the directory and the folder, and opens their record.
func openPair(ctx context.Context, srv *server, d direction, dir string, folder target.Target, options Options) (p pair, err error) {
	p.dir = dir
	if p.top, p.missing, err = d.findFolder(ctx, srv, dir, folder); err != nil {
		return pair{}, err
	}
	p.Folder = entry.Folder{Names: slices.Concat(p.top.Names, p.missing)}.Path()
	if p.Directory, err = localfiles.RealPath(dir); err != nil {
		return pair{}, err
	}
	if len(p.missing) == 0 {
		p.FolderID = cmp.Or(p.top.ID, rootID)
	}
	switch {
	case options.RecordDir == "":
		err = errors.New("there is no folder for the record of this sync: set HOME or XDG_STATE_HOME")
	case options.DryRun:
		p.record, err = record.Read(options.RecordDir, p.Pair)
	default:
		p.record, err = record.Open(options.RecordDir, p.Pair)
	}
	if err != nil {
		return pair{}, err
	}
	p.record.FindFolder = func() (string, error) {
		made, err := srv.folder(ctx, folder)
		if entry.IsNotFound(err) {
			return "", nil
		}
		return made.ID, err
	}
	if err := (recordFinder{server: srv, pair: p, recordDir: options.RecordDir}).inherit(ctx); err != nil {
		return pair{}, errors.Join(err, p.record.Close())
	}
	return p, nil
}

func checkDirectory(dir string) error {
	info, err := os.Stat(dir)
	if err == nil && !info.IsDir() {
		return fmt.Errorf("%s is not a directory: for a single file, use upload or download", dir)
	}
	return err
}
