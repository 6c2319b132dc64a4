package mirror

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"

	"golang.org/x/sync/errgroup"
)

// walkedDir is what the file system says of a folder. Every run walks
// all of them, so nothing is worked out here that only a change needs.
type walkedDir struct {
	// path is "" for the mirrored directory itself.
	path    string
	entries []entry
	// err says why some or all of the entries are missing.
	err error
}

// entry is a file, a folder, or something that is skipped with a note.
type entry struct {
	name string
	// linkTarget is the path that a symbolic link leads to, within the mirrored directory.
	linkTarget string
	info       fs.FileInfo
	// below is set for a folder.
	below *walkedDir
	err   error
}

// walk reads the mirrored directory on every core.
func (m *Mirror) walk(ctx context.Context) (*walkedDir, error) {
	var helpers errgroup.Group
	helpers.SetLimit(runtime.NumCPU())
	var read func(*walkedDir)
	read = func(dir *walkedDir) {
		if ctx.Err() != nil {
			return
		}
		m.readDirectory(dir)
		for _, e := range dir.entries {
			if e.below == nil {
				continue
			}
			started := helpers.TryGo(func() error {
				read(e.below)
				return nil
			})
			if !started {
				read(e.below)
			}
		}
	}
	top := &walkedDir{}
	read(top)
	_ = helpers.Wait() // each directory keeps its own error
	if err := cmp.Or(top.err, ctx.Err()); err != nil {
		return nil, fmt.Errorf("--local: %w", err)
	}
	return top, nil
}

func (m *Mirror) readDirectory(dir *walkedDir) {
	var entries []entry
	entries, dir.err = listEntries(filepath.Join(m.dir, dir.path))
	dir.entries = entries[:0]
	for _, e := range entries {
		// Office keeps a ~$ file beside each open document.
		if strings.HasPrefix(e.name, ".") || strings.HasPrefix(e.name, "~$") || localfiles.IsLitter(e.name) {
			continue
		}
		switch {
		case e.err != nil:
		case e.info.Mode()&fs.ModeSymlink != 0:
			e.linkTarget, e.info, e.err = m.follow(path.Join(dir.path, e.name))
		case localfiles.TypeOf(e.info) == fs.ModeSymlink:
			e.err = errJunction
		case e.info.IsDir() && !m.holdsIndexes(path.Join(dir.path, e.name)):
			e.below = &walkedDir{path: path.Join(dir.path, e.name)}
		}
		if e.err != nil || e.below != nil || localfiles.TypeOf(e.info).IsRegular() {
			dir.entries = append(dir.entries, e)
		}
	}
}

// listEntries gives all that a folder holds, by name.
func listEntries(dir string) ([]entry, error) {
	infos, err := statAll(dir)
	if err != nil {
		return listEntriesOneByOne(dir)
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return strings.Compare(a.Name(), b.Name()) })
	entries := make([]entry, len(infos))
	for i, info := range infos {
		entries[i] = entry{name: info.Name(), info: info}
	}
	return entries, nil
}

// statAll spares the system from resolving the folder's path again for each file. It stops at the first failure.
func statAll(dir string) ([]fs.FileInfo, error) {
	f, err := os.Open(dir + string(filepath.Separator)) // with the separator, nothing but a folder opens
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.Readdir(0)
}

// listEntriesOneByOne gives each entry its own error.
func listEntriesOneByOne(dir string) (entries []entry, err error) {
	listed, err := os.ReadDir(dir)
	for _, item := range listed {
		info, err := item.Info()
		entries = append(entries, entry{name: item.Name(), info: info, err: err})
	}
	return entries, err
}

// holdsIndexes reports our own cache folder, which lies inside a mirrored home directory.
func (m *Mirror) holdsIndexes(relative string) bool {
	return filepath.Join(m.dir, relative) == filepath.Dir(m.indexDir)
}

// follow resolves a symbolic link within the directory. A link to a directory
// is never entered: what it holds is indexed under its real path, and so no
// walk goes in circles.
func (m *Mirror) follow(link string) (target string, info fs.FileInfo, err error) {
	resolved, err := filepath.EvalSymlinks(filepath.Join(m.dir, link))
	if err != nil {
		return "", nil, errBrokenLink
	}
	if target, err = filepath.Rel(m.dir, resolved); err != nil || !filepath.IsLocal(target) {
		return "", nil, errLinkLeadsOut
	}
	info, err = os.Stat(resolved)
	return target, info, err
}

var (
	errBrokenLink   = errors.New("the symbolic link leads nowhere")
	errJunction     = errors.New("it is a junction, which is not followed")
	errLinkLeadsOut = errors.New("the symbolic link leads out of the directory")
)
