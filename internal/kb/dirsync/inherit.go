package dirsync

import (
	"context"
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

// recordFinder looks for the records that a pair has under other names, and merges them into its own.
type recordFinder struct {
	server    *server
	pair      pair
	recordDir string
}

// inherit takes over the records that this pair has under other names: those of an
// earlier release, which have no folder id, and that of the directory before it was moved.
func (r recordFinder) inherit(ctx context.Context) error {
	if r.pair.FolderID == "" {
		return nil
	}
	others, err := r.pair.record.Others(r.recordDirs())
	if err != nil {
		return err
	}
	others = slices.DeleteFunc(others, func(o record.Other) bool {
		return o.FolderID != "" && (o.FolderID != r.pair.FolderID || !r.isInOwnScope(o))
	})
	var moved []record.Other
	var hasTaken bool
	for _, other := range others {
		if other.Directory != r.pair.Directory {
			continue
		}
		isOurs, err := r.isOfThisFolder(ctx, other)
		switch {
		case err != nil:
		case isOurs:
			err = r.pair.record.Take(other, record.Whole)
		case other.Folder == r.pair.Folder:
			r.server.kb.Note(fmt.Sprintf("%s does not hold the files of the last run, and may be another folder: this run deletes none of them, and a file that differs is a conflict", r.pair.Folder))
			err = r.pair.record.Take(other, record.OnlyThatItRan)
		default:
			continue
		}
		if err != nil {
			return err
		}
		hasTaken = true
		if isOurs && other.Folder == r.pair.Folder && r.isInOwnScope(other) {
			moved = append(moved, other)
		}
	}
	switch {
	case hasTaken:
		return r.pair.record.Save(moved)
	case len(r.pair.record.Entries()) == 0:
		return r.followDirectory(ctx, others)
	}
	return nil
}

// recordDirs gives the folders to search. Inside a scope, those are the folders of all scopes:
// an earlier release put the chat's files into a folder's name, so the name does not tell the scope.
func (r recordFinder) recordDirs() (dirs []string) {
	parent, name := filepath.Split(r.recordDir)
	if !strings.HasPrefix(name, scope.NamePrefix) {
		return []string{r.recordDir}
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
func (r recordFinder) isInOwnScope(other record.Other) bool {
	return filepath.Dir(other.Path) == filepath.Clean(r.recordDir)
}

// isOfThisFolder reports that a record belongs to this folder. One without a folder id does
// if more of its files are in this folder, at their recorded depth, than anywhere else.
func (r recordFinder) isOfThisFolder(ctx context.Context, other record.Other) (bool, error) {
	if other.FolderID != "" {
		return other.FolderID == r.pair.FolderID, nil
	}
	old, err := other.Read()
	if err != nil {
		return false, err
	}
	depths := map[string]int{}
	for _, entry := range old.Entries() {
		if entry.ID != "" && !strings.HasSuffix(entry.Path, "/") {
			depths[entry.ID] = len(r.pair.top.Names) + strings.Count(entry.Path, "/")
		}
	}
	view, err := r.server.inventory(ctx, r.pair.top)
	if !api.Usable(err) {
		return false, err
	}
	if other.Folder == r.pair.Folder && (err != nil || len(depths) == 0) {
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
		elsewhere, _, err := r.server.kb.Client().SomeFiles(ctx, api.ByIDs(ids))
		if err != nil {
			return false, err
		}
		lead -= len(elsewhere)
	}
	return lead > 0, nil
}
