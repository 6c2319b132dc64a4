// Package snapshot crawls every visible file below a folder, and caches the result on disk.
package snapshot

import (
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/packed"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb/entry"
)

// Header says what a snapshot covers.
type Header struct {
	// Taken is when the crawl began.
	Taken time.Time
	// Revised is the time up to which our own changes are in it.
	Revised time.Time
	// Root is the path of folder 0, and Alias the way that it was typed.
	Root, Alias []string
	// AllFolders is set when folders without files are known too.
	AllFolders bool
	// Thorough is set when each folder's own files were listed, so that none is missing whose folder path lags behind a move.
	Thorough bool
	// HalfNamed is set when some folders have a place, but no name yet.
	HalfNamed bool
	Files     int
}

// Snapshot holds folders and files by number, in columns. Folders are in the
// order of a walk by name and files follow their folders, so every subtree is
// one range of each.
type Snapshot struct {
	Header
	// Unplaced holds the files that a thorough crawl of a subtree found there
	// without a folder path. They are not in the columns, nor in the cache.
	Unplaced []*api.File
	// MovedOut counts the files whose folder paths still put them in a crawled subtree that they have left.
	MovedOut int
	// touched is what our own writes may have changed between Revised and checked.
	touched map[touch]bool
	checked time.Time
	// expiring holds the few files that have an expiry, by id. It is not in the cache either.
	expiring map[string]*api.File

	folderIDs, folderNames, folderCreated, folderUpdated packed.Strings
	// folderEnds holds the number after each folder's last descendant.
	parents, folderEnds packed.Ints

	names       packed.Strings
	fileFolders packed.Ints
	index       fuzzy.Index

	ids, keys, sizes, mimeTypes, created, updated packed.Strings
	urls                                          packed.Strings
	metadata                                      looseColumn
}

// Need says which columns to read from disk. Each level includes those before it.
type Need int

// The levels of Need.
const (
	Names Need = iota
	Details
	Metadata
)

// Folder gives a folder by number.
func (s *Snapshot) Folder(folder int) api.Folder {
	f := api.Folder{ID: s.folderIDs.At(folder), Name: s.folderNames.At(folder), CreatedAt: s.folderCreated.At(folder), UpdatedAt: s.folderUpdated.At(folder)}
	if folder > 0 {
		f.ParentID = s.folderIDs.At(int(s.parents.At(folder)))
	}
	return f
}

// Path gives the names from the root of the knowledge base down to a folder.
func (s *Snapshot) Path(folder int) []string {
	var names []string
	for ; folder > 0; folder = int(s.parents.At(folder)) {
		names = append(names, s.folderNames.At(folder))
	}
	slices.Reverse(names)
	return slices.Concat(s.Root, names)
}

// Subfolders yields a folder's children in order.
func (s *Snapshot) Subfolders(folder int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for child := folder + 1; child < int(s.folderEnds.At(folder)) && yield(child); {
			child = int(s.folderEnds.At(child))
		}
	}
}

// FindFolder gives the number of the folder with an id.
func (s *Snapshot) FindFolder(id string) (int, bool) {
	for folder := range s.folderIDs.Len() {
		if s.folderIDs.At(folder) == id {
			return folder, true
		}
	}
	return 0, false
}

// FolderAt follows names down from the top. An exact name wins over one that differs in case.
func (s *Snapshot) FolderAt(names []string) (folder int, found bool) {
	for _, name := range names {
		meant := entry.Closest(name, slices.Collect(s.Subfolders(folder)), s.folderNames.At)
		if len(meant) != 1 {
			return 0, false
		}
		// A folder whose name has not been fetched may have the very name that was typed.
		if s.folderNames.At(meant[0]) != name && !s.hasNamesBelow(folder, 2) {
			return 0, false
		}
		folder = meant[0]
	}
	return folder, true
}

// HasNames reports whether a folder's path is named, and so many levels from it down, as Depth counts them.
func (s *Snapshot) HasNames(folder, levels int) bool {
	return !s.HalfNamed || (!slices.Contains(s.Path(folder), "") && s.hasNamesBelow(folder, levels))
}

func (s *Snapshot) hasNamesBelow(folder, levels int) bool {
	if !s.HalfNamed || levels == 1 {
		return true
	}
	for child := range s.Subfolders(folder) {
		if s.folderNames.At(child) == "" || !s.hasNamesBelow(child, max(levels-1, 0)) {
			return false
		}
	}
	return true
}

// FileRange gives the numbers of a folder's files, with or without those below it.
func (s *Snapshot) FileRange(folder int, recursive bool) (first, end int) {
	firstOf := func(folder int) int {
		return sort.Search(s.Files, func(file int) bool { return s.FolderOf(file) >= folder })
	}
	if recursive {
		return firstOf(folder), firstOf(int(s.folderEnds.At(folder)))
	}
	return firstOf(folder), firstOf(folder + 1)
}

// FolderOf gives the number of a file's folder.
func (s *Snapshot) FolderOf(file int) int { return int(s.fileFolders.At(file)) }

// ID gives a file's id, if the details were read.
func (s *Snapshot) ID(file int) string { return s.ids.At(file) }

// Name gives a file's name.
func (s *Snapshot) Name(file int) string { return s.names.At(file) }

// File gives a file, with the fields of the columns that were read.
func (s *Snapshot) File(file int) *api.File {
	f := &api.File{
		ID: s.ids.At(file), Title: s.names.At(file), Key: s.keys.At(file), OwnerID: s.folderIDs.At(s.FolderOf(file)),
		MimeType: s.mimeTypes.At(file), CreatedAt: s.created.At(file), UpdatedAt: s.updated.At(file), Metadata: api.Metadata(s.metadata.At(file)),
		URL: s.urls.At(file),
	}
	if listed := s.expiring[f.ID]; listed != nil {
		f.ExpiresAt = listed.ExpiresAt
		f.ExpiredAt = listed.ExpiredAt
	}
	if f.Key == "" {
		f.Key = f.Title
	}
	if size := s.sizes.At(file); size != "" {
		bytes, _ := strconv.ParseInt(size, 10, 64)
		f.ByteSize = &bytes
	}
	return f
}

func (s *Snapshot) corpus() fuzzy.Corpus {
	return fuzzy.Corpus{FileNames: s.names, FolderNames: s.folderNames, FileFolders: s.fileFolders, Parents: s.parents, TopPath: strings.Join(s.Root, "/")}
}

// Rank scores the names of the candidate files.
func (s *Snapshot) Rank(candidates iter.Seq[int], q fuzzy.Query) (best []fuzzy.Match, total int, err error) {
	return fuzzy.Rank(s.corpus(), s.index, candidates, q)
}
