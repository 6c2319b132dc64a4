package local

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// The limits on an upload.
const (
	MaxUploadSize  = 4 << 30
	uploadLifetime = time.Hour
)

type upsertRequest struct {
	Input struct {
		Key         string               `json:"key"`
		Title       string               `json:"title"`
		MimeType    string               `json:"mimeType"`
		Description string               `json:"description"`
		URL         string               `json:"url"`
		ByteSize    *int64               `json:"byteSize"`
		Metadata    map[string]api.Value `json:"metadata"`
	} `json:"input"`
	FolderID   string `json:"scopeId"`
	ChatID     string `json:"chatId"`
	FileURL    string `json:"fileUrl"`
	Versioning bool   `json:"versioningEnabled"`
}

type upsertReply struct {
	*file
	Object   string `json:"object"`
	WriteURL string `json:"writeUrl"`
	ReadURL  string `json:"readUrl"`
	// Clients expect these keys.
	AppliedIngestionConfig json.RawMessage `json:"appliedIngestionConfig"`
	PreviewName            nullable        `json:"previewPdfFileName"`
	PreviewWriteURL        nullable        `json:"pdfPreviewWriteUrl"`
}

// upsert is the first step of an upload, and with fileUrl the last.
func (s *Store) upsert(r *http.Request, apiBase string) (reply upsertReply, err error) {
	body, err := readBody[upsertRequest](r, "storeInternally", "sourceOwnerType", "previewPdfFileName", "createFolderIfNotExists")
	switch {
	case err != nil:
		return reply, err
	case body.ChatID != "":
		return reply, unsupported("uploads to a chat")
	case strings.TrimSpace(body.Input.Key) == "" || body.Input.MimeType == "" || body.FolderID == "":
		return reply, badRequest("input.key, input.mimeType and scopeId are required")
	}
	var arrived *arrival
	if body.FileURL != "" {
		if arrived, err = s.arrival(r.Context(), body); err != nil {
			return reply, err
		}
	}
	token := rand.Text()
	err = s.update(r.Context(), func(t *txn) error {
		if _, err := t.folder(body.FolderID); err != nil {
			return err
		}
		f := &file{ID: newID(api.FilePrefix), OwnerID: body.FolderID, Key: body.Input.Key, state: stateQueued, CreatedAt: now()}
		if existing := t.files("folder_id = ? AND key = ?", f.OwnerID, f.Key); len(existing) > 0 {
			f = existing[0]
		}
		if arrived != nil {
			used := t.column("DELETE FROM uploads WHERE id = ? AND blob = ? AND file_id = ? RETURNING id", arrived.uploadID, arrived.blob, f.ID)
			if len(used) == 0 {
				return badRequest("fileUrl belongs to another file, or has been used")
			}
			t.replaceContent(f, arrived.content, body.Versioning, "REPLACED")
		} else if f.blob == "" {
			f.MimeType = body.Input.MimeType
		}
		f.Title = cmp.Or(nullable(body.Input.Title), f.Title)
		f.Description = cmp.Or(nullable(body.Input.Description), f.Description)
		f.URL = cmp.Or(nullable(body.Input.URL), f.URL)
		f.merge(body.Input.Metadata)
		f.UpdatedAt = now()
		t.save(f)
		t.releasedBlobs = append(t.releasedBlobs, t.column("DELETE FROM uploads WHERE expires_at < ? RETURNING blob", now())...)
		t.exec("INSERT INTO uploads VALUES (?, ?, '', 0, ?)", uploadID(token), f.ID, timestamp(time.Now().Add(uploadLifetime)))
		reply.file, err = t.file(f.ID)
		return err
	})
	if err != nil {
		return reply, err
	}
	reply.Object = "content"
	reply.WriteURL = apiBase + "/blob?token=" + token
	reply.ReadURL = apiBase + "/content/" + reply.ID + "/file?upload=" + uploadID(token)
	return reply, nil
}

// uploadID is a hash, so that neither the store nor a readUrl gives away the permission to write.
func uploadID(token string) string { return idFor("upload_", token) }

// content is bytes in a blob, and the text that was read from them.
type content struct {
	blob, mimeType string
	size           int64
	ingested
}

// arrival is the content that was put to an upload address.
type arrival struct {
	content
	uploadID string
}

func (s *Store) arrival(ctx context.Context, body upsertRequest) (*arrival, error) {
	a := &arrival{}
	if address, err := url.Parse(body.FileURL); err == nil {
		a.uploadID = address.Query().Get("upload")
	}
	err := s.view(ctx, func(t *txn) error {
		found := t.one("SELECT blob, byte_size FROM uploads WHERE id = ? AND expires_at >= ?", []any{a.uploadID, now()}, &a.blob, &a.size)
		switch {
		case !found:
			return badRequest("fileUrl is not the readUrl of an open upload")
		case a.blob == "":
			return badRequest("no bytes have been put to the writeUrl")
		case body.Input.ByteSize != nil && *body.Input.ByteSize != a.size:
			return badRequest("byteSize is %d, but %d bytes were put", *body.Input.ByteSize, a.size)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	a.mimeType = body.Input.MimeType
	return a, s.readContent(ctx, body.Input.Key, &a.content)
}

// readContent extracts the text of a blob. Front matter stays text, since an upload brings its own metadata.
func (s *Store) readContent(ctx context.Context, name string, c *content) (err error) {
	mimeType, _, _ := strings.Cut(c.mimeType, ";")
	if mimeType == mimetype.Unknown {
		mimeType = mimetype.ForName(name)
	}
	c.ingested, err = s.ingest(ctx, &file{blob: c.blob, MimeType: mimeType, ByteSize: c.size}, false)
	if c.problem != "" {
		s.options.Note(name + ": " + string(c.problem))
	}
	return err
}

// replaceContent gives a stored file other bytes. The caller saves it.
func (t *txn) replaceContent(f *file, c content, keepVersion bool, reason string) {
	if keepVersion && f.blob != "" {
		t.exec(`INSERT INTO versions SELECT ?1, ?2, coalesce(max(number), 0) + 1, ?3, ?4, ?5, ?6, ?7, ?8, ?9 FROM versions WHERE file_id = ?2`,
			newID("cver_"), f.ID, reason, f.Key, f.name(), f.MimeType, f.ByteSize, f.blob, now())
	}
	t.releasedBlobs = append(t.releasedBlobs, f.blob)
	f.blob = c.blob
	f.MimeType = c.mimeType
	f.ByteSize = c.size
	f.state = c.state
	f.problem = c.problem
	f.merge(c.metadata)
	t.replaceChunks(f, c.indexedText)
}

func (s *Store) receiveBlob(r *http.Request) (reply struct{}, err error) {
	id := uploadID(r.URL.Query().Get("token"))
	// checkOpen also releases the blob of an earlier PUT to the same address.
	checkOpen := func(t *txn) error {
		t.releasedBlobs = t.column("SELECT blob FROM uploads WHERE id = ? AND expires_at >= ?", id, now())
		if len(t.releasedBlobs) == 0 {
			return refuse(http.StatusForbidden, "the upload address is wrong or has expired")
		}
		return nil
	}
	switch err := s.view(r.Context(), checkOpen); {
	case err != nil:
		return reply, err
	case r.Header.Get("X-Ms-Blob-Type") != "BlockBlob":
		return reply, badRequest("the header X-Ms-Blob-Type: BlockBlob is required")
	case r.ContentLength < 0:
		return reply, refuse(http.StatusLengthRequired, "the header Content-Length is required")
	case r.ContentLength > MaxUploadSize:
		return reply, refuse(http.StatusRequestEntityTooLarge, "the file is larger than the limit of %d GiB", MaxUploadSize>>30)
	}
	blob, size, err := s.writeBlob(r.Body)
	if err != nil {
		return reply, err
	}
	var problem error
	err = s.update(r.Context(), func(t *txn) error {
		problem = checkOpen(t)
		if problem == nil && size != r.ContentLength {
			problem = badRequest("%d bytes arrived of %d", size, r.ContentLength)
		}
		t.releasedBlobs = append(t.releasedBlobs, blob)
		if problem == nil {
			t.exec("UPDATE uploads SET blob = ?, byte_size = ? WHERE id = ?", blob, size, id)
		}
		return nil // commit even after a problem: that deletes the refused blob, or else the replaced one
	})
	return reply, cmp.Or(err, problem)
}
