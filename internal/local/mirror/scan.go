package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/local"
)

// scan is the mirrored directory in the terms of the knowledge base.
type scan struct {
	findings
	folders []local.DiskFolder
	files   []*local.DiskFile
}

func newScan(top *walkedDir) (found scan) {
	found.add(top, "")
	return found
}

func (found *scan) add(dir *walkedDir, folderID string) {
	if dir.err != nil {
		found.notes = append(found.notes, fmt.Sprintf("/%s: skipped: %v", dir.path, dir.err))
		found.unreadableFolders = append(found.unreadableFolders, "/"+dir.path)
	}
	for _, e := range dir.entries {
		relative := path.Join(dir.path, e.name)
		switch {
		case e.err != nil:
			if errors.Is(e.err, fs.ErrPermission) { // a folder that may be listed but not entered
				found.unreadableFolders = append(found.unreadableFolders, "/"+dir.path)
			}
			found.notes = append(found.notes, fmt.Sprintf("/%s: skipped: %v", relative, e.err))
		case e.below != nil:
			f := local.DiskFolder{ID: local.IDFor(api.FolderPrefix, relative), Name: e.validName(), ParentID: folderID, Modified: e.info.ModTime()}
			found.folders = append(found.folders, f)
			found.add(e.below, f.ID)
		default:
			found.files = append(found.files, newDiskFile(e, relative, folderID))
		}
	}
}

func (e entry) validName() string { return strings.ToValidUTF8(e.name, "\uFFFD") }

func newDiskFile(e entry, relative, folderID string) *local.DiskFile {
	target := cmp.Or(e.linkTarget, relative)
	return &local.DiskFile{
		ID: local.IDFor(api.FilePrefix, relative), FolderID: cmp.Or(folderID, api.LooseFilesID), Name: e.validName(),
		Path: relative, Target: target, Size: e.info.Size(), Modified: e.info.ModTime(), Stamp: newStamp(target, e.info),
	}
}

// readersVersion starts every stamp. Raise it when files would be read differently, and each index is rebuilt.
const readersVersion = 3

// newStamp changes when the file does.
func newStamp(target string, info fs.FileInfo) string {
	return fmt.Sprint(readersVersion, " ", target, " ", info.Size(), info.ModTime().UnixNano(), localfiles.ChangeTime(info))
}
