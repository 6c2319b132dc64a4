package dirsync

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/progress"
)

// texts holds each file's text by its path.
type texts = map[string]string

// world is the directory "dir", the folder /P and their record, with no disk and no server behind them.
// A file's id is its path at the last run. On the server, "A @a.txt" is the text A in the file that was a.txt.
type world struct {
	recorded, local, remote texts
	// spoil changes the input, for what the three maps cannot say.
	spoil func(in *input)
}

func contentOf(text string) record.Content {
	content, _ := record.ContentOf(strings.NewReader(text))
	return content
}

// stampOf and listedFile make up a time that changes with the text.
func stampOf(text string) localfiles.Stamp {
	stamp := localfiles.Stamp{Size: int64(len(text))}
	for _, letter := range text {
		stamp.Modified = 31*stamp.Modified + int64(letter)
	}
	return stamp
}

func listedFile(id, name, text string) *api.File {
	updated := time.Unix(1, stampOf(text).Modified).Format(time.RFC3339Nano)
	return &api.File{ID: id, Key: path.Base(id), Title: name, ByteSize: new(int64(len(text))), UpdatedAt: updated}
}

func folderAt(dir string) entry.Folder {
	return entry.Folder{Folder: api.Folder{ID: dir + "/", Name: path.Base(dir)}, Names: strings.Split(path.Join("P", dir), "/")}
}

func parentsOf(files texts) []string {
	dirs := pathSet{}
	for file := range files {
		dirs.addParents(file)
	}
	return slices.Sorted(maps.Keys(dirs))
}

func (w world) draft() *record.Draft {
	owned := record.Direction{Owned: true}
	var entries []record.Entry
	for file, text := range w.recorded {
		entries = append(entries, record.Entry{
			Path: file, ID: file, Name: path.Base(file), Content: contentOf(text),
			Local: stampOf(text), Remote: record.ListingOf(listedFile(file, file, text)), Up: owned, Down: owned,
		})
	}
	for _, dir := range parentsOf(w.recorded) {
		entries = append(entries, record.Entry{Path: dir + "/", ID: dir + "/", Name: path.Base(dir), Up: owned, Down: owned})
	}
	return record.NewDraft(w.recorded != nil, entries)
}

func (w world) localSide() *localSide {
	local := &localSide{dir: "dir", root: "dir", survey: survey{leftAlone: pathSet{}}}
	for _, dir := range parentsOf(w.local) {
		local.inOrder = append(local.inOrder, localfiles.Item{Path: dir, Type: os.ModeDir})
	}
	for file, text := range w.local {
		local.inOrder = append(local.inOrder, localfiles.Item{Path: file, Stamp: stampOf(text)})
	}
	local.index(func(string) error { return nil })
	local.read = func(file string) (record.Content, localfiles.Stamp, error) {
		return contentOf(w.local[file]), stampOf(w.local[file]), nil
	}
	local.born = func(string) int64 { return 0 }
	return local
}

func (w world) remoteSide() *remoteSide {
	remote := &remoteSide{path: "/P", top: folderAt("."), folders: map[string]entry.Folder{}, listed: map[string]bool{}, outage: &change.Outage{}}
	for _, dir := range parentsOf(w.remote) {
		remote.folders[dir] = folderAt(dir)
	}
	byID := texts{}
	for file, described := range w.remote {
		text, id, _ := strings.Cut(described, " @")
		id = cmp.Or(id, file)
		byID[id] = text
		remote.listed[id] = true
		remote.fileCount++
		remote.files = append(remote.files, placedEntry{file, entry.Entry{Folder: folderAt(path.Dir(file)), File: listedFile(id, path.Base(file), text)}})
	}
	remote.read = func(file *api.File) (record.Content, error) { return contentOf(byID[file.ID]), nil }
	return remote
}

// listedLookups answers from a listing.
type listedLookups struct{ remote *remoteSide }

func (listedLookups) topFolder(existing entry.Folder, _ []string) (transfer.UploadFolder, []change.Step, error) {
	return transfer.UploadFolder{Folder: &existing}, nil, nil
}

func (listedLookups) subfolder(parent transfer.UploadFolder, name string, _ bool) (transfer.UploadFolder, []change.Step, error) {
	return transfer.UploadFolder{Folder: new(parent.Child(api.Folder{Name: name}))}, []change.Step{{Action: change.Create}}, nil
}

func (l listedLookups) placeFor(folder transfer.UploadFolder, name string) (place transfer.Place, err error) {
	files, err := l.filesIn(*folder.Folder)
	for _, e := range files.ShownAs(name) {
		place.Replaced = e.File
	}
	return place, err
}

func (l listedLookups) filesIn(folder entry.Folder) (entry.Listing, error) {
	var files []entry.Entry
	for _, file := range l.remote.files {
		if file.entry.Folder.ID == folder.ID {
			files = append(files, file.entry)
		}
	}
	return entry.NewListing(files), nil
}

func (l listedLookups) leavesOf(_ context.Context, folder entry.Folder) ([]placedEntry, error) {
	return slices.DeleteFunc(slices.Clone(l.remote.files), func(file placedEntry) bool { return !file.entry.Folder.IsWithin(folder) }), nil
}

func (listedLookups) folderIDAt(context.Context, string) (string, error) {
	return "", &api.Error{Status: 404}
}

func (listedLookups) isMovable(entry.Folder) bool                  { return true }
func (listedLookups) mayHaveVersions(context.Context, string) bool { return false }

func (w world) input(options Options) input {
	in := input{Options: options, record: w.draft(), local: w.localSide(), remote: w.remoteSide()}
	in.lookups = listedLookups{in.remote}
	in.report = reporter{note: func(string) {}, progress: func(progress.Update) {}}
	if w.spoil != nil {
		w.spoil(&in)
	}
	return in
}
