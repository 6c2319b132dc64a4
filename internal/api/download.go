package api

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
)

const (
	// PlaceholderSize is what some connectors register for every file.
	PlaceholderSize = 1
	// maxUnlistedSize ends a download that has no listed size to end it.
	maxUnlistedSize = 2 << 30
	// maxPageSize is more than any sign-in page. A reply that looks like one is held back up to this size.
	maxPageSize = 4 << 20
)

// SizeError means that a download does not have the size in the file's record.
type SizeError struct{ Received, Listed int64 }

func (e *SizeError) Error() string {
	received := fmt.Sprint(e.Received)
	if e.Received > e.Listed {
		received = fmt.Sprint("more than ", e.Listed)
	}
	return fmt.Sprintf("received %s bytes, but the server lists the file with %d; if the listed size is wrong, download and sync take --ignore-size", received, e.Listed)
}

// NotStoredError means that the platform lists a file but has no bytes for it. A connector can index a file without storing it.
type NotStoredError struct {
	// URL is where the file came from, or "".
	URL string
	Err error
}

func (e *NotStoredError) Error() string {
	if e.URL == "" {
		return fmt.Sprintf("the platform lists this file, but does not keep its bytes (%v)", e.Err)
	}
	return "the platform does not keep this file's bytes; it is at " + e.URL
}

func (e *NotStoredError) Unwrap() error { return e.Err }

// expectedSize is what a download must measure. It is 0 when that is not known.
type expectedSize int64

// Download hands a file's bytes to receive. Reading them fails if they do not have the listed
// size. If the connection breaks and receive returns that error, it is called again from the first byte.
func (c *Client) Download(ctx context.Context, file *File, receive func(io.Reader) error) error {
	if file.Size() <= PlaceholderSize {
		return c.DownloadAnySize(ctx, file, receive)
	}
	return c.download(ctx, file, expectedSize(file.Size()), receive)
}

// DownloadAnySize is Download for a file whose listed size may be wrong.
func (c *Client) DownloadAnySize(ctx context.Context, file *File, receive func(io.Reader) error) error {
	return c.download(ctx, file, 0, receive)
}

func (c *Client) download(ctx context.Context, file *File, expected expectedSize, receive func(io.Reader) error) error {
	if file.IsVersion {
		r, err := c.versionRequest(ctx, file.ID)
		if err != nil {
			return err
		}
		return c.fetch(ctx, r, file, expected, receive)
	}
	r := request{method: http.MethodGet, path: route("/content/%s/file", file.ID)}
	if chatID, chatFiles := c.options.ChatFiles(); chatID != "" && slices.Contains(chatFiles, file.ID) {
		r.query = inChat(chatID)
	}
	err := c.fetch(ctx, r, file, expected, receive)
	if !gone(err) && (!NotFound(err) || file.ExternalURL() == "") {
		return err
	}
	// A file that was deleted since it was listed gives the same status.
	if listed, _ := c.FileByID(ctx, file.ID); listed != nil {
		return &NotStoredError{URL: cmp.Or(listed.ExternalURL(), file.ExternalURL()), Err: err}
	}
	return err
}

// fetch hands a reply to receive, unless a web page or an error has come in the file's place.
func (c *Client) fetch(ctx context.Context, r request, file *File, expected expectedSize, receive func(io.Reader) error) error {
	return c.retry(ctx, r, func() error {
		ctx, timer, stop := c.watch(ctx)
		defer stop()
		req, err := c.newRequest(ctx, r, nil)
		if err != nil {
			return err
		}
		resp, err := c.send(req, r) //nolint:bodyclose // it is closed below; the closure hides that
		if err != nil {
			return err
		}
		defer resp.Body.Close()
		var broken error // kept, because net/http reports a short body only once
		body := readerFunc(func(p []byte) (int, error) {
			if broken != nil {
				return 0, broken
			}
			timer.Reset(c.options.Timeout)
			n, err := resp.Body.Read(p)
			timer.Stop() // a slow reader of our output is not the server's fault
			if err != nil && !errors.Is(err, io.EOF) {
				broken = connectionError(req, r, err)
				return n, broken
			}
			return n, err
		})
		// A sign-in page or an error is no attachment, so this label can stand in for the type that we lack.
		file := file
		if file.isBareVersion() && strings.HasPrefix(resp.Header.Get("Content-Disposition"), "attachment") {
			file = &File{ID: file.ID, IsVersion: true, MimeType: resp.Header.Get("Content-Type")}
		}
		// A broken connection shows again when receive reads past the start.
		start, _ := io.ReadAll(io.LimitReader(body, maxFailureSize+1))
		if passesForPage(file, resp.Header, start) {
			more, err := io.ReadAll(io.LimitReader(body, maxPageSize))
			if err != nil {
				return err
			}
			start = append(start, more...)
			if err := checkPage(file, expected, resp.Header, int64(len(start))); err != nil {
				return fmt.Errorf("%s: %w", r, err)
			}
		} else if mayBeErrorBody(file, resp.Header, start) {
			if failure := c.readFailure(r, resp, start); failure.Status >= http.StatusBadRequest {
				return failure
			}
		}
		return receive(measured(io.MultiReader(bytes.NewReader(start), body), file, expected))
	})
}

// passesForPage also takes in bare text that is labelled as HTML, where the file cannot be text.
func passesForPage(file *File, header http.Header, start []byte) bool {
	if isWebPage(header, start) {
		return true
	}
	return labelledHTML(header) && file.isBinary() && strings.HasPrefix(http.DetectContentType(start), "text/")
}

// checkPage decides whether a web page is the file itself. It has been read whole, or past maxPageSize.
func checkPage(file *File, expected expectedSize, header http.Header, received int64) error {
	hasListedSize := received == file.Size() || (received > maxPageSize && file.Size() >= received)
	switch {
	case file.isHTML() && expected > 0 && !hasListedSize:
		return &SizeError{Received: received, Listed: file.Size()}
	case file.isHTML():
		return nil
	case file.isBareVersion():
		return fmt.Errorf("the reply may not be the version: %w. If the file is one, name it and give the id with --old-version", errWebPage)
	// A size can match by chance. A server that really holds HTML under a PDF's name labels it as a PDF.
	case !hasListedSize, file.isBinary() && labelledHTML(header):
		return fmt.Errorf("the reply is not the file: %w", errWebPage)
	}
	return nil
}

// mayBeErrorBody reports whether JSON in this reply would be the server's own words, and not the file's.
func mayBeErrorBody(file *File, header http.Header, start []byte) bool {
	labelledJSON := strings.Contains(header.Get("Content-Type"), "json")
	if int64(len(start)) == file.Size() {
		return labelledJSON && file.isBinary()
	}
	return file.isBinary() || (labelledJSON && !slices.Contains(file.types(), "application/json"))
}

// measured fails as soon as body runs past the expected size, and when it ends before it.
func measured(body io.Reader, file *File, expected expectedSize) io.Reader {
	limit := int64(expected)
	if expected == 0 {
		limit = max(maxUnlistedSize, file.Size())
	}
	var received int64
	return readerFunc(func(p []byte) (int, error) {
		n, err := body.Read(p)
		received += int64(n)
		switch {
		case expected == 0 && received > limit:
			return 0, fmt.Errorf("the download was stopped after %d MiB, the limit for a file whose size is not known", limit>>20)
		case received > limit:
			return 0, &SizeError{Received: received, Listed: limit}
		case errors.Is(err, io.EOF) && received < int64(expected):
			return n, &SizeError{Received: received, Listed: limit}
		}
		return n, err
	})
}
