package dirsync

import (
	"path"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// remoteSide is the folder of a sync, as the listing found it.
type remoteSide struct {
	survey
	// path is the folder's. If missing names folders that have yet to be created, top is the deepest that exists.
	path    string
	top     entry.Folder
	missing []string

	files   []placedEntry
	folders map[string]entry.Folder
	// emptyFolders holds the paths of the folders without any entry. Under a filter it has none.
	emptyFolders []string
	// unselected holds the keys of the files that the filter leaves out.
	unselected []string
	// listed holds the id of every file, also of those that the run leaves out.
	listed map[string]bool
	// incomplete says what the listing lacks.
	incomplete error
	// isQuick is set if the listing went by folder path, and so lacks the empty folders.
	isQuick    bool
	ignoreSize bool

	// read gives a file's content. outage tells when so many reads have failed that the run should stop.
	read   func(*api.File) (record.Content, error)
	outage *change.Outage
}

// placedEntry is an entry with the path that stands for it.
type placedEntry struct {
	path  string
	entry entry.Entry
}

func (r *remoteSide) isWhole() bool                { return r.incomplete == nil }
func (r *remoteSide) has(f *pairedFile) bool       { return f.remote != nil }
func (r *remoteSide) size(f *pairedFile) int64     { return f.remote.File.Size() }
func (r *remoteSide) shown(relative string) string { return path.Join(r.path, relative) }
func (r *remoteSide) pathOf(f *pairedFile) string  { return f.remote.Path() }
func (r *remoteSide) noun(*pairedFile) string      { return "the server's file" }

func (r *remoteSide) hasFolder(key string) bool {
	_, exists := r.folders[key]
	return exists
}

func (r *remoteSide) history(e *record.Entry) *record.Direction { return &e.Up }

func (r *remoteSide) isRecorded(f *pairedFile) bool {
	return r.has(f) && !f.known.Content.IsZero() && f.known.ID == f.remote.ID() && !r.isConnectors(f)
}

func (r *remoteSide) isConnectors(f *pairedFile) bool { return transfer.FromConnector(f.remote.File) }

func (r *remoteSide) wasReplaced(f *pairedFile) bool {
	return f.known.ID != "" && f.known.ID != f.remote.ID()
}

func (r *remoteSide) copyOf(f *pairedFile) fileCopy {
	file := f.remote.File
	isRecorded := f.known.ID == file.ID && !f.known.Content.IsZero()
	if isRecorded && f.known.Remote.Proves(file) {
		return knownCopy(f.known.Content)
	}
	size := file.Size()
	// A listed size that was wrong when the file was recorded says nothing now either.
	wasWrong := isRecorded && f.known.Remote.Size == size && f.known.Content.Size != size
	// An unfinished upload may have put new bytes under the old size.
	mayBeOld := !f.known.Up.Arriving.IsZero()
	if size <= api.PlaceholderSize || wasWrong || mayBeOld || r.ignoreSize {
		size = unknownSize
	}
	if f.readRemote == nil {
		f.readRemote = sync.OnceValues(func() (record.Content, error) { return r.read(file) })
	}
	return fileCopy{size: size, content: f.readRemote}
}

func (r *remoteSide) assign(f, from *pairedFile) { f.remote = from.remote }

func (r *remoteSide) rename(f *pairedFile) {
	f.remote = &entry.Entry{Folder: f.remote.Folder, File: new(*f.remote.File)}
	f.remote.File.Title = path.Base(f.path)
}

func (r *remoteSide) moveFolder(m *folderMove, _ map[*pairedFile]string) []string {
	carried := keysWithin(r.folders, m.fromKey())
	for _, key := range carried {
		r.folders[words.Composed(m.along(key))] = r.folders[key]
		delete(r.folders, key)
	}
	return carried
}
