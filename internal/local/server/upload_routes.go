package server

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

// maxUploadSize bounds the bytes of one file.
const maxUploadSize = 4 << 30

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
	*local.File
	Object   string `json:"object"`
	WriteURL string `json:"writeUrl"`
	ReadURL  string `json:"readUrl"`
	// Clients expect these keys.
	AppliedIngestionConfig json.RawMessage `json:"appliedIngestionConfig"`
	PreviewName            *string         `json:"previewPdfFileName"`
	PreviewWriteURL        *string         `json:"pdfPreviewWriteUrl"`
}

// upsert is the first step of an upload, and with fileUrl the last.
func (s routes) upsert(r *http.Request, apiBase string) (reply upsertReply, err error) {
	body, err := readBody[upsertRequest](r, "storeInternally", "sourceOwnerType", "previewPdfFileName", "createFolderIfNotExists")
	switch {
	case err != nil:
		return reply, err
	case body.ChatID != "":
		return reply, unsupported("uploads to a chat")
	case strings.TrimSpace(body.Input.Key) == "" || body.Input.MimeType == "" || body.FolderID == "":
		return reply, badRequest("input.key, input.mimeType and scopeId are required")
	}
	in := body.Input
	upload := local.Upload{
		FolderID: body.FolderID, Key: in.Key, MimeType: in.MimeType,
		Title: in.Title, Description: in.Description, URL: in.URL, Metadata: in.Metadata,
	}
	if body.FileURL != "" {
		upload.Finish = &local.Finish{ByteSize: in.ByteSize, KeepVersion: body.Versioning}
		if address, err := url.Parse(body.FileURL); err == nil {
			upload.Finish.UploadID = address.Query().Get("upload")
		}
	}
	slot, err := s.store.Upsert(r.Context(), upload)
	if err != nil {
		return reply, err
	}
	return upsertReply{
		File:     slot.File,
		Object:   "content",
		WriteURL: apiBase + "/blob?token=" + slot.Token,
		ReadURL:  apiBase + "/content/" + slot.File.ID + "/file?upload=" + slot.UploadID,
	}, nil
}

func (s routes) receiveBlob(r *http.Request) (reply struct{}, err error) {
	token := r.URL.Query().Get("token")
	switch err := s.store.ClaimUpload(r.Context(), token); {
	case err != nil:
		return reply, err
	case r.Header.Get("X-Ms-Blob-Type") != "BlockBlob":
		return reply, badRequest("the header X-Ms-Blob-Type: BlockBlob is required")
	case r.ContentLength < 0:
		return reply, local.Refuse(http.StatusLengthRequired, "the header Content-Length is required")
	case r.ContentLength > maxUploadSize:
		return reply, local.Refuse(http.StatusRequestEntityTooLarge, "the file is larger than the limit of %d GiB", maxUploadSize>>30)
	}
	return reply, s.store.PutBytes(r.Context(), token, r.Body, r.ContentLength)
}
