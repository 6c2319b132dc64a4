package dirsync

import (
	"errors"
	"path"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

// uploadTargets says where on the server each file goes.
type uploadTargets struct {
	// folders holds the folder for each directory, also those that are yet to be made.
	folders map[string]transfer.UploadFolder
	// paired holds the ids of the server's files that stand for a path of the directory, or did at the last run.
	paired map[string]bool
	// listed holds the id of every file in the listing.
	listed map[string]bool
}

func (t uploadTargets) folderOf(f *pairedFile) transfer.UploadFolder {
	return t.folders[path.Dir(f.known.Path)]
}

// findPlace sets f.target, or says why an upload under the file's name would land on the wrong file.
func (t uploadTargets) findPlace(placeFor func(transfer.UploadFolder, string) (transfer.Place, error), folder transfer.UploadFolder, f *pairedFile) error {
	target, err := placeFor(folder, f.uploadName())
	if taken, isTaken := errors.AsType[transfer.KeyTakenError](err); isTaken {
		// Unless the holder has a path of its own here, someone has renamed this very file on the server.
		if f.remote != nil || !t.paired[taken.By.ID()] {
			return conflictf("%s", taken)
		}
		target, err = taken.Beside, nil
	}
	_, isAmbiguous := errors.AsType[*entry.AmbiguousError](err)
	switch {
	case isAmbiguous:
		return conflictf("the server has several files of this name: rename or delete all but one")
	case err != nil:
		return err
	case target.Uncertain && target.Replaced == nil:
		return errors.New("it was not sent, because the server does not say what it would replace")
	case f.remote == nil && target.Replaced != nil && t.listed[target.Replaced.ID]:
		return conflictf("it would overwrite %s, which stands for another local file", target.Replaced.ID)
	case f.remote == nil && target.Replaced != nil:
		f.remote = &entry.Entry{Folder: *folder.Folder, File: target.Replaced}
	case f.remote != nil && (target.Replaced == nil || target.Replaced.ID != f.remote.ID()):
		return conflictf("the server's file belongs to a connector, or has just been moved")
	}
	f.target = target
	f.target.Metadata = f.inherited
	return nil
}
