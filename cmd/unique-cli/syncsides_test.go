package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

// side is the directory or the folder, as a person works in it. Names are paths below its top.
type side interface {
	look() sideState
	write(name, text string)
	remove(name string)
	// touch changes something other than the content.
	touch(name, mark string)
	// rename replaces a file at the new name. It reports whether the side allows the move.
	rename(from, to string) bool
}

type sideState struct {
	files map[string]sideFile
	// folders holds each folder's id, and "" for a directory.
	folders map[string]string
}

type sideFile struct {
	text string
	// info is for the directory, and the rest is for the folder.
	info          fs.FileInfo
	id, key, mark string
	versions      int
}

func (s sideState) texts() map[string]string {
	texts := map[string]string{}
	for name, file := range s.files {
		texts[name] = file.text
	}
	return texts
}

func (s sideState) namesOf(text string) (names []string) {
	for name, file := range s.files {
		if file.text == text {
			names = append(names, name)
		}
	}
	return names
}

// addedID is what a download adds to one of two names that differ only in case.
var addedID = regexp.MustCompile(` \((scope|cont)_\w+\)`)

func (s sideState) holds(name, text string) bool {
	return slices.ContainsFunc(s.namesOf(text), func(found string) bool {
		return addedID.ReplaceAllString(found, "") == addedID.ReplaceAllString(name, "")
	})
}

type directorySide struct {
	t    *testing.T
	root string
}

func (d directorySide) path(name string) string { return filepath.Join(d.root, name) }

func (d directorySide) look() sideState {
	state := sideState{files: map[string]sideFile{}, folders: map[string]string{}}
	require.NoError(d.t, fs.WalkDir(os.DirFS(d.root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			state.folders[name] = ""
			return err
		}
		file, err := os.Open(d.path(name))
		require.NoError(d.t, err)
		defer file.Close()
		info, err := file.Stat() // on Windows, only an open file tells which file it is
		require.NoError(d.t, err)
		data, err := io.ReadAll(file)
		state.files[name] = sideFile{text: string(data), info: info}
		return err
	}))
	return state
}

func (d directorySide) write(name, text string) {
	require.NoError(d.t, os.MkdirAll(d.path(path.Dir(name)), 0o777))
	require.NoError(d.t, os.WriteFile(d.path(name), []byte(text), 0o666))
}

func (d directorySide) remove(name string) { require.NoError(d.t, os.Remove(d.path(name))) }

func (d directorySide) touch(name, _ string) {
	require.NoError(d.t, os.Chtimes(d.path(name), time.Time{}, time.Now()))
}

func (d directorySide) rename(from, to string) bool {
	require.NoError(d.t, os.MkdirAll(d.path(path.Dir(to)), 0o777))
	require.NoError(d.t, os.Rename(d.path(from), d.path(to)))
	return true
}

func (d directorySide) ignoresCase() bool {
	_, err := os.Stat(filepath.Join(filepath.Dir(d.root), strings.ToUpper(filepath.Base(d.root))))
	return err == nil
}

type folderSide struct {
	t         *testing.T
	colleague *api.Client
}

func (f folderSide) makeFolder(dir string) (id string) {
	folder, err := f.colleague.CreateFolder(f.t.Context(), "", strings.Split(path.Join("P", dir), "/"))
	require.NoError(f.t, err)
	return folder.ID
}

// look has the text "" for an entry without bytes.
func (f folderSide) look() sideState {
	state := sideState{files: map[string]sideFile{}, folders: map[string]string{}}
	f.lookBelow(state, ".", f.makeFolder("."))
	return state
}

func (f folderSide) lookBelow(state sideState, dir, id string) {
	state.folders[dir] = id
	for _, file := range f.filesIn(id) {
		name := path.Join(dir, file.Name())
		require.NotContains(f.t, state.files, name, "two files have one name")
		versions, _, err := f.colleague.Versions(f.t.Context(), file.ID, 0, 0)
		require.NoError(f.t, err)
		state.files[name] = sideFile{text: f.read(file), id: file.ID, key: file.Key, mark: file.Metadata.Get("mark").Text(), versions: len(versions)}
	}
	folders, err := f.colleague.Folders(f.t.Context(), id)
	require.NoError(f.t, err)
	for _, folder := range folders {
		f.lookBelow(state, path.Join(dir, folder.Name), folder.ID)
	}
}

func (f folderSide) filesIn(folderID string) []*api.File {
	files, err := f.colleague.Files(f.t.Context(), api.FileQuery{ParentID: folderID})
	require.NoError(f.t, err)
	return files
}

func (f folderSide) read(file *api.File) string {
	var text strings.Builder
	err := f.colleague.Download(f.t.Context(), file, func(body io.Reader) error {
		_, err := io.Copy(&text, body)
		return err
	})
	require.True(f.t, err == nil || api.NotFound(err), err)
	return text.String()
}

// keepsAsVersion reports whether one of the files had this text earlier.
func (f folderSide) keepsAsVersion(state sideState, text string) bool {
	for _, file := range state.files {
		versions, _, err := f.colleague.Versions(f.t.Context(), file.id, 0, 0)
		require.NoError(f.t, err)
		for _, version := range versions {
			if f.read(&api.File{ID: version.ID, IsVersion: true}) == text {
				return true
			}
		}
	}
	return false
}

// neighbours gives the file of this name or nil, and the other files of its folder by their keys.
func (f folderSide) neighbours(name string) (named *api.File, others map[string]*api.File) {
	others = map[string]*api.File{}
	for _, file := range f.filesIn(f.makeFolder(path.Dir(name))) {
		if file.Name() == path.Base(name) {
			named = file
		} else {
			others[file.Key] = file
		}
	}
	return named, others
}

func (f folderSide) write(name, text string) {
	file, others := f.neighbours(name)
	key := path.Base(name)
	for n := 2; others[key] != nil; n++ {
		key = fmt.Sprint(n, "-", path.Base(name))
	}
	if file != nil {
		key = file.Key
	}
	require.Nil(f.t, others[key], "two files beside %s have one key", name)
	_, err := f.colleague.Upload(f.t.Context(), api.Upload{
		FolderID: f.makeFolder(path.Dir(name)), Key: key, Title: path.Base(name), MimeType: "text/plain",
		Size: int64(len(text)), Open: func() io.Reader { return strings.NewReader(text) },
	})
	require.NoError(f.t, err)
}

func (f folderSide) remove(name string) {
	file, _ := f.neighbours(name)
	require.NoError(f.t, f.colleague.DeleteFile(f.t.Context(), file.ID))
}

func (f folderSide) touch(name, mark string) {
	file, _ := f.neighbours(name)
	update := api.FileUpdate{Metadata: map[string]api.Value{"mark": api.Value(strconv.Quote(mark))}}
	require.NoError(f.t, f.colleague.UpdateFile(f.t.Context(), file.ID, update))
}

func (f folderSide) rename(from, to string) bool {
	parentID := f.makeFolder(path.Dir(to))
	file, _ := f.neighbours(from)
	if file == nil {
		update := api.FolderUpdate{Name: path.Base(to), ParentID: api.Value(strconv.Quote(parentID))}
		_, err := f.colleague.UpdateFolder(f.t.Context(), f.makeFolder(from), update)
		require.NoError(f.t, err)
		return true
	}
	replaced, others := f.neighbours(to)
	if other := others[file.Key]; other != nil && other.ID != file.ID {
		return false // no upload could tell the two apart
	}
	if replaced != nil {
		f.remove(to)
	}
	require.NoError(f.t, f.colleague.UpdateFile(f.t.Context(), file.ID, api.FileUpdate{Title: path.Base(to), OwnerID: parentID}))
	return true
}
