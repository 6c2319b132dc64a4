package dirsync

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/scope"
)

// inherit takes over the records that this pair has under other names: those of an
// earlier release, which have no folder id, and that of the directory before it was moved.
func (s *syncer) inherit() error {
	if s.pair.FolderID == "" {
		return nil
	}
	others, err := s.record.Others(s.recordDirs())
	if err != nil {
		return err
	}
	others = slices.DeleteFunc(others, func(o record.Other) bool {
		return o.FolderID != "" && (o.FolderID != s.pair.FolderID || !s.isInOwnScope(o))
	})
	var moved []record.Other
	var hasTaken bool
	for _, other := range others {
		if other.Directory != s.pair.Directory {
			continue
		}
		isOurs, err := s.isOfThisFolder(other)
		switch {
		case err != nil:
		case isOurs:
			err = s.record.Take(other, record.Whole)
		case other.Folder == s.pair.Folder:
			s.kb.Note(fmt.Sprintf("%s does not hold the files of the last run, and may be another folder: this run deletes none of them, and a file that differs is a conflict", s.pair.Folder))
			err = s.record.Take(other, record.OnlyThatItRan)
		default:
			continue
		}
		if err != nil {
			return err
		}
		hasTaken = true
		if isOurs && other.Folder == s.pair.Folder && s.isInOwnScope(other) {
			moved = append(moved, other)
		}
	}
	switch {
	case hasTaken:
		return s.record.Save(moved)
	case len(s.record.Entries()) == 0:
		return s.followDirectory(others)
	}
	return nil
}

// recordDirs adds the folders of all scopes to that of a scope. An earlier release named them
// by the chat's files too, and a name does not tell which scope it stood for.
func (s *syncer) recordDirs() (dirs []string) {
	parent, name := filepath.Split(s.RecordDir)
	if !strings.HasPrefix(name, scope.NamePrefix) {
		return []string{s.RecordDir}
	}
	siblings, _ := os.ReadDir(parent) // a dry run has not made the folder
	for _, sibling := range siblings {
		if sibling.IsDir() {
			dirs = append(dirs, filepath.Join(parent, sibling.Name()))
		}
	}
	return dirs
}

// isInOwnScope is false for a record that another scope may still need.
func (s *syncer) isInOwnScope(other record.Other) bool {
	return filepath.Dir(other.Path) == filepath.Clean(s.RecordDir)
}

// isOfThisFolder tells by its files' ids whose a record without a folder id is:
// more of them must be here, as deep as they were, than anywhere else.
func (s *syncer) isOfThisFolder(other record.Other) (bool, error) {
	if other.FolderID != "" {
		return other.FolderID == s.pair.FolderID, nil
	}
	old, err := other.Read()
	if err != nil {
		return false, err
	}
	depths := map[string]int{}
	for _, entry := range old.Entries() {
		if entry.ID != "" && !strings.HasSuffix(entry.Path, "/") {
			depths[entry.ID] = len(s.top.Names) + strings.Count(entry.Path, "/")
		}
	}
	view, err := s.kb.Catalog.Inventory(s.ctx, s.top)
	if !api.Usable(err) {
		return false, err
	}
	if other.Folder == s.pair.Folder && (err != nil || len(depths) == 0) {
		return true, nil // nothing speaks against the path
	}
	var lead int
	for entry := range view.Entries() {
		if depth, recorded := depths[entry.ID()]; recorded && depth == len(entry.Folder.Names) {
			delete(depths, entry.ID())
			lead++
		}
	}
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(depths)), api.IDsPerListing) {
		if lead <= 0 {
			break
		}
		elsewhere, _, err := s.kb.Client().SomeFiles(s.ctx, api.ByIDs(ids))
		if err != nil {
			return false, err
		}
		lead -= len(elsewhere)
	}
	return lead > 0, nil
}
