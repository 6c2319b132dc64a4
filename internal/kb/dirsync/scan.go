package dirsync

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path"
	"sync"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// gatherer reads both sides of a pair into the plain values that the planner takes.
type gatherer struct {
	server    *server
	pair      pair
	selection selection.Selection
	options   Options
	report    reporter
}

// scanAndList reads both sides at once. The error is that of the scan.
func (g gatherer) scanAndList(ctx context.Context, quickMayMiss func() bool) (local *localSide, listed listing, err error) {
	var scan sync.WaitGroup
	scan.Go(func() { local, err = g.scan(ctx) })
	listed = g.list(ctx, quickMayMiss)
	scan.Wait()
	return local, listed, err
}

func newLocalSide(ctx context.Context, p pair) *localSide {
	local := &localSide{dir: p.dir, root: p.Directory, survey: survey{leftAlone: pathSet{}}}
	local.read = func(relative string) (record.Content, localfiles.Stamp, error) {
		return readLocal(ctx, local.absolute(relative))
	}
	local.born = func(relative string) int64 { return birthTime(local.absolute(relative)) }
	const letters = 8
	local.partialMark = p.Name()[:letters] + "-"
	return local
}

func (g gatherer) scan(ctx context.Context) (local *localSide, err error) {
	local = newLocalSide(ctx, g.pair)
	local.inOrder, err = localfiles.Scan(ctx, local.root, func(relative string, isDir bool) bool {
		if transfer.IsPartial(path.Base(relative), local.partialMark) && !isDir {
			local.partials = append(local.partials, relative)
		}
		skipped := g.skips(relative, isDir, &local.survey)
		if skipped {
			local.leftAlone[words.Composed(relative)] = true
		}
		return skipped
	})
	return local, err
}

// index sorts the scanned items into those that can be synced and those that cannot.
func (l *localSide) index(checkName func(string) error) {
	l.items = make(map[string]localfiles.Item, len(l.inOrder))
	l.spellings = make(map[string]string, len(l.inOrder))
	for _, item := range l.inOrder {
		key := words.Composed(item.Path)
		if l.leftAlone.covers(path.Dir(key)) {
			continue
		}
		if twin, taken := l.items[key]; taken && item.Err == nil {
			item.Err = fmt.Errorf("two names differ only in how their accents are stored, %+q and %+q: rename one", path.Base(twin.Path), path.Base(item.Path))
		}
		item.Err = cmp.Or(item.Err, checkName(path.Base(item.Path)))
		if item.Err != nil {
			l.leftAlone[key] = true
			l.unreadable = append(l.unreadable, item)
			continue
		}
		l.items[key] = item
		l.spellings[words.FoldCase(key)] = item.Path
		if item.Type.IsRegular() {
			l.fileCount++
		}
	}
}

// skipSpecialFiles leaves out symbolic links, sockets and the like.
func (l *localSide) skipSpecialFiles(report reporter) {
	for _, item := range l.inOrder {
		if item.Type.IsRegular() || item.Type.IsDir() {
			continue
		}
		if key := words.Composed(item.Path); l.items[key].Path == item.Path {
			l.leftAlone[key] = true
			report.inform(fmt.Sprintf("skipped %s, which is %s", l.shown(item.Path), describeType(item.Type)))
		}
	}
}

func describeType(mode os.FileMode) string {
	switch {
	case mode.IsRegular():
		return "a file"
	case mode.IsDir():
		return "a directory"
	case mode&os.ModeSymlink != 0:
		return "a symbolic link"
	}
	return "not a regular file"
}

// asOnDisk gives the spelling of the item that a path stands for. It can differ in the form
// of its accents, and in case on a disk that ignores case. A path without an item stays as it is.
func (l *localSide) asOnDisk(relative string) string {
	if item, exists := l.items[words.Composed(relative)]; exists {
		return item.Path
	}
	alike, exists := l.spellings[words.FoldCase(words.Composed(relative))]
	if !exists {
		return relative
	}
	asked, errAsked := os.Lstat(l.absolute(relative))
	found, errFound := os.Lstat(l.absolute(alike))
	if errAsked == nil && errFound == nil && os.SameFile(asked, found) {
		return alike
	}
	return relative
}
