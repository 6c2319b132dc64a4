package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/uql"
)

// How ids start.
const (
	FolderPrefix = "scope_"
	FilePrefix   = "cont_"
	// PathScheme starts a folderIdPath.
	PathScheme = "uniquepathid://"
	// LooseFilesID owns the files at the top of a --local directory. On the
	// platform the root holds folders only.
	LooseFilesID = "scope_localroot"
)

// Folder is a folder, which the platform also calls a scope.
type Folder struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	ParentID  string `json:"parentId"`
	CreatedAt string `json:"createdAt"`
	UpdatedAt string `json:"updatedAt"`
	// A snapshot does not keep Ingestion.
	Ingestion IngestionConfig `json:"ingestionConfig,omitzero"`
}

// Subtree is the rule for the files in a folder and below it. folderIdPath is
// the whole chain, so only a top-level id follows the scheme directly.
func (f Folder) Subtree() uql.Rule {
	if f.ParentID == "" {
		return uql.Test("folderIdPath", uql.Contains, PathScheme+f.ID)
	}
	return uql.Test("folderIdPath", uql.Contains, f.ID)
}

// File is a file, which the platform calls content. Any field but ID may be empty.
type File struct {
	ID        string   `json:"id"`
	Key       string   `json:"key"`
	Title     string   `json:"title"`
	MimeType  string   `json:"mimeType"`
	ByteSize  *int64   `json:"byteSize"`
	OwnerID   string   `json:"ownerId"`
	Metadata  Metadata `json:"metadata"`
	CreatedAt string   `json:"createdAt"`
	UpdatedAt string   `json:"updatedAt"`
	DeletedAt string   `json:"deletedAt"`

	// Of these two, a snapshot keeps only what ExternalURL gives.
	URL      string `json:"url"`
	StoredAt Value  `json:"internallyStoredAt"`

	// A snapshot does not keep the fields below.
	Description string `json:"description"`
	ExpiresAt   string `json:"expiresAt"`
	ExpiredAt   string `json:"expiredAt"`
	// IsVersion marks an earlier version, whose id is in ID. It can only be downloaded.
	IsVersion bool `json:"-"`
}

// Name is what people call the file: its latest title, or its name at upload.
func (f *File) Name() string { return cmp.Or(f.Title, f.Key, f.ID) }

func (f *File) deleted() bool { return f.DeletedAt != "" }

// Size is 0 when the server does not know it.
func (f *File) Size() int64 {
	if f.ByteSize == nil {
		return 0
	}
	return *f.ByteSize
}

// Chain lists the ids in folderIdPath, from the top. It can lag behind OwnerID.
func (f *File) Chain() []string {
	return slices.DeleteFunc(strings.Split(f.folderIDPath(), "/"), func(id string) bool { return id == "" })
}

func (f *File) folderIDPath() string {
	return strings.Trim(strings.TrimPrefix(f.Metadata.Get("folderIdPath").Text(), PathScheme), "/")
}

// FolderID is the folder that holds the file, or "" if it has no folder path.
func (f *File) FolderID() string {
	chain := f.folderIDPath()
	switch {
	case chain == "":
		return ""
	case strings.HasPrefix(f.OwnerID, FolderPrefix):
		return f.OwnerID
	}
	return chain[strings.LastIndexByte(chain, '/')+1:]
}

// Lookup shows the file to a filter.
func (f *File) Lookup(field uql.Field, key string) any {
	switch field {
	case uql.Size:
		if f.ByteSize == nil {
			return nil
		}
		return json.Number(strconv.FormatInt(*f.ByteSize, 10))
	case uql.Created:
		return f.CreatedAt
	case uql.Updated:
		return f.UpdatedAt
	}
	// A listing may leave out a stamped key that repeats a column.
	switch value := f.Metadata.Get(key); {
	case value == "" && key == "contentId":
		return f.ID
	case value == "" && key == "mimeType" && f.MimeType != "":
		return f.MimeType
	case value == "" && key == "key" && f.Key != "":
		return f.Key
	default:
		return value.Decode()
	}
}

// list reads a list that is bare or wrapped as {"object":"list","data":[...]}.
type list[T any] struct {
	items []T
	// total is known only for a wrapped list that states it.
	total *int
}

func (l *list[T]) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, &l.items)
	}
	var wrapped struct {
		Data       *[]T `json:"data"`
		TotalCount *int `json:"totalCount"`
	}
	if err := json.Unmarshal(data, &wrapped); err != nil {
		return err
	}
	if wrapped.Data == nil {
		return errors.New("it holds no list")
	}
	l.items = *wrapped.Data
	l.total = wrapped.TotalCount
	return nil
}

// IsPDF reports a file whose text has the line breaks of its printed pages.
func (f *File) IsPDF() bool {
	return f.MimeType == mimetype.PDF || strings.EqualFold(path.Ext(f.Name()), ".pdf")
}
