package local

import (
	"cmp"
	"encoding/json"
	"maps"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local/postings"
	"unique-cli/internal/local/rank"
	"unique-cli/internal/uql"
)

// The states of ingestion.
const (
	stateQueued      = "QUEUED"
	stateFinished    = "FINISHED"
	stateFailed      = "FAILED_PARSING"
	stateUnsupported = "FAILED_UNSUPPORTED_FILE_TYPE"
)

// File is a row of files, in the form of a reply.
type File struct {
	ID          string       `json:"id"`
	Object      string       `json:"object"`
	Key         string       `json:"key"`
	Title       nullable     `json:"title"`
	URL         nullable     `json:"url"`
	MimeType    string       `json:"mimeType"`
	Description nullable     `json:"description"`
	ByteSize    int64        `json:"byteSize"`
	OwnerID     string       `json:"ownerId"`
	Metadata    api.Metadata `json:"metadata"`
	CreatedAt   string       `json:"createdAt"`
	UpdatedAt   string       `json:"updatedAt"`
	ExpiresAt   nullable     `json:"expiresAt"`
	ExpiredAt   nullable     `json:"expiredAt"`
	DeletedAt   nullable     `json:"deletedAt"`

	number int64
	// own is the metadata without the stamped keys and the overlay.
	own         api.Metadata
	state, blob string
	problem     Problem
}

func (f *File) name() string { return cmp.Or(string(f.Title), f.Key) }

func (f *File) lookup(_ uql.Field, key string) any { return f.Metadata.Get(key).Decode() }

func (t *txn) files(where string, args ...any) []*File {
	var found []*File
	var overlays []api.Metadata
	f := File{Object: "content-info"}
	overlay := ""
	t.each(`SELECT number, id, folder_id, key, title, mime_type, description, url, byte_size, metadata, state, blob, created_at, updated_at, overlay, problem
		FROM files WHERE `+where+" ORDER BY number", args,
		[]any{&f.number, &f.ID, &f.OwnerID, &f.Key, &f.Title, &f.MimeType, &f.Description, &f.URL, &f.ByteSize, &f.own, &f.state, &f.blob, &f.CreatedAt, &f.UpdatedAt, &overlay, &f.problem},
		func() {
			found = append(found, new(f))
			overlays = append(overlays, api.Metadata(overlay))
		})
	chains := map[string]string{}
	for i, f := range found {
		if _, known := chains[f.OwnerID]; !known {
			chains[f.OwnerID] = strings.Join(t.lineage(f.OwnerID, "id"), "/")
		}
		f.stamp(chains[f.OwnerID], overlays[i])
	}
	return found
}

func (t *txn) file(id string) (*File, error) {
	found := t.files("id = ?", id)
	if len(found) == 0 {
		return nil, notFound("content", id)
	}
	return found[0], nil
}

// stamp adds the keys that the platform owns. Front matter may keep its own title and url.
func (f *File) stamp(chain string, overlay api.Metadata) {
	values := map[string]api.Value{"title": api.TextValue(f.name())}
	if f.URL != "" {
		values["url"] = api.TextValue(string(f.URL))
	}
	maps.Insert(values, f.own.All())
	maps.Insert(values, overlay.All())
	for key, text := range map[string]string{"key": f.Key, "folderId": f.OwnerID, "mimeType": f.MimeType, "companyId": CompanyID, "contentId": f.ID} {
		values[key] = api.TextValue(text)
	}
	delete(values, "folderIdPath")
	if chain != "" {
		values["folderIdPath"] = api.TextValue(api.PathScheme + chain)
	}
	f.Metadata = AsMetadata(values)
}

// AsMetadata encodes values as the store keeps them. It leaves out the keys whose value is absent.
func AsMetadata(values map[string]api.Value) api.Metadata {
	maps.DeleteFunc(values, func(_ string, value api.Value) bool { return value.Absent() })
	if len(values) == 0 {
		return ""
	}
	data, _ := json.Marshal(values) // each value is JSON already
	return api.Metadata(data)
}

// merge applies a client's metadata: null removes a key, and stamped keys are ignored.
func (f *File) merge(update map[string]api.Value) {
	values := maps.Collect(f.own.All())
	for key, value := range update {
		if !api.Stamped(key) {
			values[key] = value
		}
	}
	f.own = AsMetadata(values)
}

// save inserts or updates the row, and indexes the name.
func (t *txn) save(f *File) {
	t.one(`INSERT INTO files (id, folder_id, key, title, mime_type, description, url, byte_size, metadata, state, blob, created_at, updated_at, problem)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)
		ON CONFLICT (id) DO UPDATE SET folder_id = ?2, key = ?3, title = ?4, mime_type = ?5, description = ?6, url = ?7,
			byte_size = ?8, metadata = ?9, state = ?10, blob = ?11, updated_at = ?13, problem = ?14
		RETURNING number`,
		[]any{f.ID, f.OwnerID, f.Key, string(f.Title), f.MimeType, string(f.Description), string(f.URL), f.ByteSize, string(f.own), f.state, f.blob, f.CreatedAt, f.UpdatedAt, string(f.problem)},
		&f.number)
	t.indexName(f)
}

func (t *txn) removeFile(f *File) {
	t.releasedBlobs = append(t.releasedBlobs, f.blob)
	t.releasedBlobs = append(t.releasedBlobs, t.column("DELETE FROM versions WHERE file_id = ? RETURNING blob", f.ID)...)
	t.replaceChunks(f, indexedText{})
	t.index().Put(f.number, postings.Name, postings.Document{})
	t.exec("DELETE FROM files WHERE number = ?", f.number)
}

// describingText is the metadata that says what a document is about, which a search matches as it does the name.
func (f *File) describingText() string {
	var parts []string
	for _, key := range []string{"title", "subtitle", "summary", "description", "abstract", "tags", "keywords", "categories", "aliases"} {
		for _, value := range f.own.Get(key).Elements() {
			parts = append(parts, value.Text())
		}
	}
	return strings.Join(parts, " ")
}

func (t *txn) indexName(f *File) {
	t.index().Put(f.number, postings.Name, rank.NameDocument(&t.analyser, f.name(), f.describingText()))
}

// filesAmong gives the files whose column has one of the values.
func (t *txn) filesAmong(column Column, values []string) []*File {
	encoded, _ := json.Marshal(values)
	return t.files(string(column)+" IN (SELECT value FROM json_each(?))", string(encoded))
}
