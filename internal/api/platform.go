package api

import (
	"context"
	"io"
)

// Platform is what the rest of the program can ask of a server. A Client is one, and so is
// the guard of a task's scope. A new route goes in here, which makes the guard judge it too.
type Platform interface {
	Chat

	FolderByPath(ctx context.Context, path string) (Folder, error)
	FolderByID(ctx context.Context, id string) (Folder, error)
	Folders(ctx context.Context, parentID string) ([]Folder, error)
	FileByID(ctx context.Context, id string) (*File, error)
	Files(ctx context.Context, q FileQuery) ([]*File, error)
	SomeFiles(ctx context.Context, q FileQuery) ([]*File, int, error)
	Search(ctx context.Context, q SearchQuery) ([]Hit, error)
	IndexedText(ctx context.Context, id string) (Indexed, error)
	IndexedTexts(ctx context.Context, ids []string) (map[string]Indexed, error)
	Download(ctx context.Context, file *File, receive func(io.Reader) error) error
	DownloadAnySize(ctx context.Context, file *File, receive func(io.Reader) error) error
	Versions(ctx context.Context, id string, skip, take int) (versions []Version, more bool, err error)
	FindVersion(ctx context.Context, versionID string) (*File, error)

	CreateFolder(ctx context.Context, parentID string, names []string) (Folder, error)
	UpdateFolder(ctx context.Context, id string, update FolderUpdate) (Folder, error)
	DeleteFolder(ctx context.Context, id string, recursive bool) error
	Upload(ctx context.Context, u Upload) (File, error)
	UpdateFile(ctx context.Context, id string, update FileUpdate) error
	DeleteFile(ctx context.Context, id string) error
	Reingest(ctx context.Context, id string) error
	RestoreVersion(ctx context.Context, versionID string) (*File, error)
}
