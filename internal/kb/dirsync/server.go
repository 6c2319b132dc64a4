package dirsync

import (
	"context"
	"errors"
	"io"
	"path"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
)

// server asks the knowledge base, for the gatherer, the planner and the runner. It changes nothing itself.
type server struct {
	kb *kb.KB
	// uploader remembers each folder's listing from the time of the plan.
	uploader *transfer.Uploader
	// newUploader gives one that lists the folders afresh.
	newUploader func() *transfer.Uploader
	outage      change.Outage
}

func newServer(ctx context.Context, k *kb.KB) *server {
	newUploader := func() *transfer.Uploader { return transfer.NewUploader(ctx, k) }
	return &server{kb: k, uploader: newUploader(), newUploader: newUploader}
}

func (s *server) folder(ctx context.Context, folder target.Target) (entry.Folder, error) {
	return s.kb.Place.Folder(ctx, folder)
}

func (s *server) deepestFolder(folder target.Target) (top entry.Folder, missing []string, err error) {
	top, missing, err = s.uploader.Destinations.Deepest(folder)
	if err == nil && !top.IsRoot() {
		err = s.uploader.Destinations.CheckTakesFiles(top)
	}
	return top, missing, err
}

func (s *server) inventory(ctx context.Context, folder entry.Folder) (*catalog.View, error) {
	return s.kb.Catalog.Inventory(ctx, folder)
}

// mayHoldUnplacedFiles reports files without a folder path, which only the root's quick listing has.
func (s *server) mayHoldUnplacedFiles(ctx context.Context, folder entry.Folder) bool {
	if folder.IsRoot() {
		return false
	}
	holds, err := s.kb.Catalog.HoldsUnplacedFiles(ctx, folder)
	return err != nil || holds
}

// content downloads a file to find its checksum.
func (s *server) content(ctx context.Context, file *api.File) (content record.Content, err error) {
	if cause := s.outage.Cause(); cause != nil {
		return content, cause
	}
	err = s.kb.Client().DownloadAnySize(ctx, file, func(body io.Reader) (err error) {
		content, err = record.ContentOf(body)
		return err
	})
	s.outage.Note(err)
	if hasNoBytes(file, err) {
		return record.Content{}, nil
	}
	return content, err
}

// hasNoBytes reads a failed download as that of an entry whose upload was never finished.
func hasNoBytes(file *api.File, err error) bool {
	notStored, ok := errors.AsType[*api.NotStoredError](err)
	isElsewhere := ok && notStored.URL != ""
	return api.NotFound(err) && file.Size() <= api.PlaceholderSize && !isElsewhere
}

// The methods below are the planner's lookups.

func (s *server) topFolder(existing entry.Folder, missing []string) (transfer.UploadFolder, []change.Step, error) {
	s.uploader.FolderSteps = nil
	top, err := s.uploader.Top(existing, missing)
	return top, s.uploader.FolderSteps, err
}

func (s *server) subfolder(parent transfer.UploadFolder, name string, isVacated bool) (folder transfer.UploadFolder, creation []change.Step, err error) {
	s.uploader.FolderSteps = nil
	if isVacated {
		folder = s.uploader.NewSubfolder(parent, name)
	} else {
		folder, err = s.uploader.Subfolder(parent, name)
	}
	return folder, s.uploader.FolderSteps, err
}

func (s *server) placeFor(folder transfer.UploadFolder, name string) (transfer.Place, error) {
	return s.uploader.PlaceFor(folder, name)
}

func (s *server) filesIn(folder entry.Folder) (entry.Listing, error) {
	files, err := s.uploader.Destinations.Lookup.Files(folder)
	if err != nil {
		return files, catalog.NothingDone(err)
	}
	return files, nil
}

func (s *server) isMovable(folder entry.Folder) bool {
	return s.uploader.Destinations.CheckMovable(folder) == nil
}

func (s *server) folderIDAt(ctx context.Context, path string) (string, error) {
	found, err := s.kb.Client().FolderByPath(ctx, path)
	if err != nil {
		return "", err
	}
	return found.ID, nil
}

func (s *server) leavesOf(ctx context.Context, folder entry.Folder) (leaves []placedEntry, err error) {
	view, err := s.inventory(ctx, folder)
	if err != nil {
		return nil, err
	}
	var walk func(node *tree.Node, below string)
	walk = func(node *tree.Node, below string) {
		if len(node.Children) == 0 {
			leaves = append(leaves, placedEntry{below, view.Node(node)})
		}
		for _, child := range node.Children {
			walk(child, path.Join(below, words.Composed(view.Node(child).Name())))
		}
	}
	walk(view.Tree(true), ".")
	return leaves, nil
}

func (s *server) mayHaveVersions(ctx context.Context, id string) bool {
	versions, _, err := s.kb.Client().Versions(ctx, id, 0, 1)
	return len(versions) > 0 || (err != nil && !api.NotFound(err))
}
