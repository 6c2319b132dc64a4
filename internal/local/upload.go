package local

import (
	"cmp"
	"context"
	"crypto/rand"
	"io"
	"net/http"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// uploadLifetime is how long an upload may stay open.
const uploadLifetime = time.Hour

// Upload describes a file on its way into the store.
type Upload struct {
	FolderID, Key, MimeType string
	Title, Description, URL string
	Metadata                map[string]api.Value
	// Finish is nil in the first step of an upload, and set in the last.
	Finish *Finish
}

// Finish says that the bytes of an upload have been put, and may now become the file's.
type Finish struct {
	// UploadID is the one that the first step gave.
	UploadID string
	// ByteSize must be the number of bytes that were put, unless it is nil.
	ByteSize *int64
	// KeepVersion keeps the bytes that are replaced.
	KeepVersion bool
}

// Slot is a file with an open upload.
type Slot struct {
	File *File
	// Token permits putting the bytes. UploadID names them in the last step, and permits nothing.
	Token, UploadID string
}

// Upsert creates the file of this key in its folder, or changes the one that is there, and opens an upload for it.
func (s *Store) Upsert(ctx context.Context, u Upload) (slot Slot, err error) {
	var arrived *arrival
	if u.Finish != nil {
		if arrived, err = s.arrival(ctx, u); err != nil {
			return slot, err
		}
	}
	slot.Token = rand.Text()
	slot.UploadID = uploadID(slot.Token)
	err = s.update(ctx, func(t *txn) error {
		if _, err := t.folder(u.FolderID); err != nil {
			return err
		}
		f := &File{ID: newID(api.FilePrefix), OwnerID: u.FolderID, Key: u.Key, state: stateQueued, CreatedAt: now()}
		if existing := t.files("folder_id = ? AND key = ?", f.OwnerID, f.Key); len(existing) > 0 {
			f = existing[0]
		}
		if arrived != nil {
			used := t.column("DELETE FROM uploads WHERE id = ? AND blob = ? AND file_id = ? RETURNING id", arrived.uploadID, arrived.blob, f.ID)
			if len(used) == 0 {
				return badRequest("fileUrl belongs to another file, or has been used")
			}
			t.replaceContent(f, arrived.content, u.Finish.KeepVersion, "REPLACED")
		} else if f.blob == "" {
			f.MimeType = u.MimeType
		}
		f.Title = cmp.Or(nullable(u.Title), f.Title)
		f.Description = cmp.Or(nullable(u.Description), f.Description)
		f.URL = cmp.Or(nullable(u.URL), f.URL)
		f.merge(u.Metadata)
		f.UpdatedAt = now()
		t.save(f)
		t.releasedBlobs = append(t.releasedBlobs, t.column("DELETE FROM uploads WHERE expires_at < ? RETURNING blob", now())...)
		t.exec("INSERT INTO uploads VALUES (?, ?, '', 0, ?)", slot.UploadID, f.ID, timestamp(time.Now().Add(uploadLifetime)))
		t.dropOldClaims()
		if f.blob == "" {
			if err := s.claim(t, slot.UploadID); err != nil {
				return err
			}
		}
		slot.File, err = t.file(f.ID)
		return err
	})
	return slot, err
}

// uploadID is a hash, so that neither the store nor a readUrl gives away the permission to write.
func uploadID(token string) string { return IDFor("upload_", token) }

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

func (s *Store) arrival(ctx context.Context, u Upload) (*arrival, error) {
	a := &arrival{uploadID: u.Finish.UploadID}
	err := s.view(ctx, func(t *txn) error {
		found := t.one("SELECT blob, byte_size FROM uploads WHERE id = ? AND expires_at >= ?", []any{a.uploadID, now()}, &a.blob, &a.size)
		switch {
		case !found:
			return badRequest("fileUrl is not the readUrl of an open upload")
		case a.blob == "":
			return badRequest("no bytes have been put to the writeUrl")
		case u.Finish.ByteSize != nil && *u.Finish.ByteSize != a.size:
			return badRequest("byteSize is %d, but %d bytes were put", *u.Finish.ByteSize, a.size)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := s.joinUpload(ctx, a.uploadID); err != nil {
		return nil, err
	}
	a.mimeType = u.MimeType
	return a, s.readContent(ctx, u.Key, &a.content)
}

// readContent extracts the text of a blob. Front matter stays text, since an upload brings its own metadata.
func (s *Store) readContent(ctx context.Context, name string, c *content) (err error) {
	mimeType, _, _ := strings.Cut(c.mimeType, ";")
	if mimeType == mimetype.Unknown {
		mimeType = mimetype.ForName(name)
	}
	c.ingested, err = s.ingest(ctx, &File{blob: c.blob, MimeType: mimeType, ByteSize: c.size}, false)
	if c.problem != "" {
		s.options.Note(name + ": " + string(c.problem))
	}
	return err
}

// replaceContent gives a stored file other bytes. The caller saves it.
func (t *txn) replaceContent(f *File, c content, keepVersion bool, reason string) {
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

// ClaimUpload refuses a token that belongs to no open upload. The upload then counts as under way while this process runs.
func (s *Store) ClaimUpload(ctx context.Context, token string) error {
	err := s.view(ctx, func(t *txn) error {
		_, err := t.blobsPutTo(uploadID(token))
		return err
	})
	if err != nil {
		return err
	}
	return s.joinUpload(ctx, uploadID(token))
}

// blobsPutTo gives the blob that an open upload holds so far.
func (t *txn) blobsPutTo(id string) ([]string, error) {
	blobs := t.column("SELECT blob FROM uploads WHERE id = ? AND expires_at >= ?", id, now())
	if len(blobs) == 0 {
		return nil, Refuse(http.StatusForbidden, "the upload address is wrong or has expired")
	}
	return blobs, nil
}

// PutBytes keeps the bytes of an open upload until its last step. They replace any that were put before.
func (s *Store) PutBytes(ctx context.Context, token string, body io.Reader, wantedSize int64) error {
	id := uploadID(token)
	blob, size, err := s.writeBlob(body)
	if err != nil {
		return err
	}
	var problem error
	err = s.update(ctx, func(t *txn) error {
		t.releasedBlobs, problem = t.blobsPutTo(id)
		if problem == nil && size != wantedSize {
			problem = badRequest("%d bytes arrived of %d", size, wantedSize)
		}
		t.releasedBlobs = append(t.releasedBlobs, blob)
		if problem == nil {
			t.exec("UPDATE uploads SET blob = ?, byte_size = ? WHERE id = ?", blob, size, id)
		}
		// The commit deletes the blob that no row refers to: the new one after a problem, and otherwise the one it replaced.
		return nil
	})
	return cmp.Or(err, problem)
}
