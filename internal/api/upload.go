package api

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// Upload is a file to store. The same key in the same folder is overwritten.
type Upload struct {
	FolderID string
	Key      string
	Title    string
	MimeType string
	Metadata map[string]Value
	Size     int64
	// Replaces holds the metadata back until the bytes are there, so that a failure leaves the old file as it was.
	Replaces bool
	// Open gives the bytes from the start, once for each try.
	Open func() io.Reader
	// Check may be nil. Its error says that the bytes are no longer good, and ends the upload before its last step.
	Check func() error
}

func (u Upload) check() error {
	if u.Check == nil {
		return nil
	}
	return u.Check()
}

type upsertBody struct {
	Input struct {
		Key      string           `json:"key"`
		Title    string           `json:"title"`
		MimeType string           `json:"mimeType"`
		Metadata map[string]Value `json:"metadata,omitempty"`
		ByteSize *int64           `json:"byteSize,omitempty"`
	} `json:"input"`
	FolderID   string `json:"scopeId"`
	FileURL    string `json:"fileUrl,omitempty"`
	Versioning bool   `json:"versioningEnabled"`
}

// Upload stores a file and keeps its earlier bytes as a version. It returns the file as
// the server then has it. With an error only the id is set, if there is one already.
func (c *Client) Upload(ctx context.Context, u Upload) (File, error) {
	body := upsertBody{FolderID: u.FolderID, Versioning: true}
	body.Input.Key = u.Key
	body.Input.Title = u.Title
	body.Input.MimeType = u.MimeType
	if !u.Replaces {
		body.Input.Metadata = u.Metadata
	}
	r := request{method: http.MethodPost, path: "/content/upsert", body: &body}
	var slot struct {
		ID       string `json:"id"`
		WriteURL string `json:"writeUrl"`
		ReadURL  string `json:"readUrl"`
	}
	if err := c.call(ctx, r, &slot); err != nil {
		return File{}, err
	}
	begun := File{ID: slot.ID}
	target, err := url.Parse(slot.WriteURL)
	if err != nil || target.Host == "" || slot.ReadURL == "" {
		return begun, unexpected(r, "it lacks writeUrl or readUrl")
	}
	address := slot.WriteURL
	if c.settings.UploadURL != "" {
		// The user chose this address, so it may be plain http inside a cluster.
		address = c.settings.UploadURL + "?" + target.RawQuery
	} else if err := c.checkEncrypted(target); err != nil {
		return begun, fmt.Errorf("the file was not sent: %w", err)
	}
	if err := c.putBytes(ctx, address, u); err != nil {
		return begun, err
	}
	body.Input.ByteSize = &u.Size
	body.Input.Metadata = u.Metadata
	body.FileURL = slot.ReadURL
	r.once = true // repeating this step would archive a second version
	r.slow = true
	var stored File
	if err := c.call(ctx, r, &stored); err != nil {
		return begun, err
	}
	if err := requireFile(r, stored); err != nil {
		return begun, err
	}
	stored.ID = cmp.Or(slot.ID, stored.ID)
	return stored, nil
}

// checkEncrypted refuses a storage address that is less secure than the API.
func (c *Client) checkEncrypted(storage *url.URL) error {
	if !strings.HasPrefix(strings.ToLower(c.settings.Base), "https:") || storage.Scheme == "https" {
		return nil
	}
	return fmt.Errorf("the API uses https, but its storage address at %s is not encrypted. "+
		"If the server is 'unique-cli serve' behind a proxy, start it with --public-url", storage.Host)
}

// putBytes sends none of our credentials: the address is its own permission.
func (c *Client) putBytes(ctx context.Context, address string, u Upload) error {
	r := request{method: http.MethodPut, path: "(upload address)", address: address}
	return c.retry(ctx, r, func() (err error) {
		defer func() { err = cmp.Or(u.check(), err) }()
		ctx, timer, stop := c.watch(ctx)
		defer stop()
		source := u.Open()
		unread := u.Size
		var body io.Reader = readerFunc(func(p []byte) (int, error) {
			timer.Reset(c.options.Timeout)
			n, err := source.Read(p)
			unread -= int64(n)
			// Some servers show the bytes before the last step, so bad ones must not arrive whole.
			if unread == 0 && u.check() != nil {
				return 0, io.ErrUnexpectedEOF
			}
			return n, err
		})
		if u.Size == 0 {
			body = http.NoBody // else it would go chunked, without Content-Length
		}
		req, err := http.NewRequestWithContext(ctx, r.method, address, body)
		if err != nil {
			return fmt.Errorf("%s: the address is not valid", r)
		}
		req.ContentLength = u.Size
		req.Header.Set("X-Ms-Blob-Type", "BlockBlob")
		req.Header.Set("X-Ms-Blob-Content-Type", u.MimeType)
		resp, err := c.send(req, r)
		if err != nil {
			return err
		}
		defer resp.Body.Close()
		reply, err := io.ReadAll(io.LimitReader(resp.Body, maxFailureSize))
		if err != nil {
			return connectionError(req, r, err)
		}
		return c.checkStored(r, resp, reply)
	})
}

// checkStored looks for a failure in the 2xx of a storage host, which normally has no body.
func (c *Client) checkStored(r request, resp *http.Response, reply []byte) error {
	if failure := c.readFailure(r, resp, reply); failure.Status >= http.StatusBadRequest {
		return failure
	}
	text := strings.TrimSpace(string(reply))
	if text == "" || strings.EqualFold(text, "OK") || text == http.StatusText(resp.StatusCode) {
		return nil // some servers label even these as HTML
	}
	if labelledHTML(resp.Header) || isWebPage(resp.Header, reply) {
		return fmt.Errorf("%s: the reply does not come from the storage host: %w", r, errWebPage)
	}
	if strings.Contains(text, "<Error>") {
		return fmt.Errorf("%s: the storage host answered with an error", r)
	}
	return nil
}
