package dirsync

import (
	"path/filepath"
	"sync"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// localSide is the directory of a sync, as the scan found it.
type localSide struct {
	survey
	// dir is the directory as the user typed it, and root its real path.
	dir, root string
	inOrder   []localfiles.Item
	items     map[string]localfiles.Item
	// spellings holds each item's path by its path in folded case.
	spellings map[string]string
	// partials are the unfinished downloads of an earlier run of this pair.
	// partialMark, in their names, tells them from those of a command that may still be running.
	partials    []string
	partialMark string
	// read gives a file's content, and the stamp under which that may be recorded.
	read func(relative string) (record.Content, localfiles.Stamp, error)
	// born gives the time at which a file was made, in nanoseconds, or 0 if the drive does not say.
	born func(relative string) int64
}

func (l *localSide) has(f *pairedFile) bool          { return f.local != nil }
func (l *localSide) hasFolder(key string) bool       { return l.items[key].Type.IsDir() }
func (l *localSide) size(f *pairedFile) int64        { return f.local.Stamp.Size }
func (l *localSide) absolute(relative string) string { return filepath.Join(l.root, relative) }
func (l *localSide) shown(relative string) string    { return filepath.Join(l.dir, relative) }
func (l *localSide) pathOf(f *pairedFile) string     { return l.shown(f.path) }
func (l *localSide) noun(f *pairedFile) string       { return l.shown(f.path) }

func (l *localSide) history(e *record.Entry) *record.Direction { return &e.Down }
func (l *localSide) isRecorded(f *pairedFile) bool             { return l.has(f) && !f.known.Content.IsZero() }
func (l *localSide) isConnectors(*pairedFile) bool             { return false }
func (l *localSide) wasReplaced(*pairedFile) bool              { return false }

func (l *localSide) assign(f, from *pairedFile) { f.local = from.local }
func (l *localSide) rename(*pairedFile)         {}

func (l *localSide) copyOf(f *pairedFile) fileCopy {
	if f.local.Stamp == f.known.Local && !f.known.Content.IsZero() {
		f.readStamp = f.known.Local
		return knownCopy(f.known.Content)
	}
	if f.readLocal == nil {
		f.readLocal = sync.OnceValues(func() (content record.Content, err error) {
			content, f.readStamp, err = l.read(f.local.Path)
			return content, err
		})
	}
	return fileCopy{size: f.local.Stamp.Size, content: f.readLocal}
}

func (l *localSide) moveFolder(m *folderMove, files map[*pairedFile]string) (carried []string) {
	for f, moved := range files {
		f.path = moved // its accents stay as the disk has them
	}
	for _, key := range keysWithin(l.items, m.fromKey()) {
		item := l.items[key]
		item.Path = m.along(item.Path)
		l.items[words.Composed(item.Path)] = item
		delete(l.items, key)
		if item.Type.IsDir() {
			carried = append(carried, key)
		}
	}
	return carried
}
