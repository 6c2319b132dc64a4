package local

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/mimetype"
)

// scanned is a file in the mirrored directory.
type scanned struct {
	*file
	path, stamp string
}

// scan is the mirrored directory as it is now.
type scan struct {
	folders []folder
	files   []scanned
	notes   []string
	// unreadableFolders holds the paths of folders that could not be read.
	unreadableFolders []string
}

func (s *Store) scan(ctx context.Context) (scan, error) {
	var found scan
	var walk func(dir, folderID string) error
	walk = func(dir, folderID string) error {
		entries, err := os.ReadDir(filepath.Join(s.mirroredDir, dir))
		if err != nil && dir == "" {
			return err
		}
		if err != nil {
			found.notes = append(found.notes, fmt.Sprintf("/%s: skipped: %v", dir, err))
			found.unreadableFolders = append(found.unreadableFolders, "/"+dir)
		}
		for _, entry := range entries {
			// Office keeps a ~$ file beside each open document.
			if strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$") {
				continue
			}
			relative := path.Join(dir, entry.Name())
			target, info, err := s.follow(relative, entry)
			switch {
			case err != nil:
				if errors.Is(err, fs.ErrPermission) { // a folder that may be listed but not entered
					found.unreadableFolders = append(found.unreadableFolders, "/"+dir)
				}
				found.notes = append(found.notes, fmt.Sprintf("/%s: skipped: %v", relative, err))
			case info.IsDir() && target == relative && !s.holdsIndexes(relative):
				f := folder{ID: idFor(api.FolderPrefix, relative), Name: validName(entry), ParentID: nullable(folderID), CreatedAt: timestamp(info.ModTime())}
				found.folders = append(found.folders, f)
				if err := walk(relative, f.ID); err != nil {
					return err
				}
			case info.Mode().IsRegular():
				found.files = append(found.files, newScanned(relative, target, folderID, validName(entry), info))
			}
		}
		return ctx.Err()
	}
	err := walk("", "")
	return found, err
}

// holdsIndexes reports our own cache folder, which lies inside a mirrored home directory.
func (s *Store) holdsIndexes(relative string) bool {
	return filepath.Join(s.mirroredDir, relative) == filepath.Dir(s.dir)
}

func validName(entry fs.DirEntry) string { return strings.ToValidUTF8(entry.Name(), "\uFFFD") }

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

// follow resolves a symbolic link within the directory. A link to a directory
// is never entered: what it holds is indexed under its real path, and so no
// walk goes in circles.
func (s *Store) follow(relative string, entry fs.DirEntry) (target string, info fs.FileInfo, err error) {
	if entry.Type()&fs.ModeSymlink == 0 {
		info, err = entry.Info()
		return relative, info, err
	}
	resolved, err := filepath.EvalSymlinks(filepath.Join(s.mirroredDir, relative))
	if err != nil {
		return "", nil, errBrokenLink
	}
	if target, err = filepath.Rel(s.mirroredDir, resolved); err != nil || !filepath.IsLocal(target) {
		return "", nil, errLinkLeadsOut
	}
	info, err = os.Stat(resolved)
	return target, info, err
}

var (
	errBrokenLink   = errors.New("the symbolic link leads nowhere")
	errLinkLeadsOut = errors.New("the symbolic link leads out of the directory")
)
