package local

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// scanned is a file in the mirrored directory.
type scanned struct {
	*file
	path, stamp string
}

// scan is the mirrored directory in the terms of the knowledge base.
type scan struct {
	findings
	folders []folder
	files   []scanned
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
			f := folder{ID: idFor(api.FolderPrefix, relative), Name: e.validName(), ParentID: nullable(folderID), CreatedAt: timestamp(e.info.ModTime())}
			found.folders = append(found.folders, f)
			found.add(e.below, f.ID)
		default:
			found.files = append(found.files, newScanned(relative, cmp.Or(e.linkTarget, relative), folderID, e.validName(), e.info))
		}
	}
}

func (e entry) validName() string { return strings.ToValidUTF8(e.name, "\uFFFD") }

func newScanned(relative, target, folderID, name string, info fs.FileInfo) scanned {
	if folderID == "" {
		folderID = api.LooseFilesID
	}
	modified := timestamp(info.ModTime())
	return scanned{
		path:  relative,
		stamp: newStamp(target, info),
		file: &file{
			ID: idFor(api.FilePrefix, relative), OwnerID: folderID, Key: name, MimeType: mimetype.ForName(name),
			ByteSize: info.Size(), CreatedAt: modified, UpdatedAt: modified, blob: target,
		},
	}
}
