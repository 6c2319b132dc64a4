package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// maxVersionPages ends the listing of a server that gives a few new versions each time.
const maxVersionPages = 500

// Version is an earlier state of a file.
type Version struct {
	ID         string `json:"id"`
	Number     int    `json:"versionNumber"`
	ArchivedAt string `json:"archivedAt"`
	Reason     string `json:"reason"`
	Title      string `json:"title"`
	Key        string `json:"key"`
	ByteSize   *int64 `json:"byteSize"`
}

// Versions lists up to take versions after skip, or all of them if take is 0.
// It also reports whether more follow. If the pages never end, it returns what it has with an *IncompleteError.
func (c *Client) Versions(ctx context.Context, id string, skip, take int) (versions []Version, more bool, err error) {
	for pages := 1; ; pages++ {
		size := MaxTake
		if take > 0 {
			size = min(size, take-len(versions))
		}
		query := url.Values{"skip": {strconv.Itoa(skip + len(versions))}, "take": {strconv.Itoa(size)}}
		var reply list[Version]
		if err := c.call(ctx, request{method: http.MethodGet, path: route("/content/%s/versions", id), query: query}, &reply); err != nil {
			return nil, false, err
		}
		before := len(versions)
		versions = distinct(append(versions, reply.items...), func(v Version) string { return v.ID })
		more = len(reply.items) >= size
		if reply.total != nil {
			more = skip+len(versions) < *reply.total
		}
		if !more || (take > 0 && len(versions) >= take) {
			return versions, more, nil
		}
		if len(versions) == before || len(versions) >= Reach || pages == maxVersionPages {
			return versions, more, &IncompleteError{What: "versions", Why: fmt.Sprintf("the server still promised more after %d", len(versions))}
		}
	}
}

// RestoreVersion makes an earlier version the current one.
func (c *Client) RestoreVersion(ctx context.Context, versionID string) (*File, error) {
	var file File
	r := request{method: http.MethodPost, path: route("/content/versions/%s/restore", versionID), body: struct{}{}, once: true, slow: true}
	if err := c.call(ctx, r, &file); err != nil {
		return &file, err
	}
	return &file, requireFile(r, file)
}

// ErrNoVersionRoute is the answer of an older server.
var ErrNoVersionRoute = errors.New("this server is too old to hand out an earlier version: only restore-version can bring one back")

// FindVersion gives an earlier version as a file that Download takes. The server tells neither its name nor its size.
func (c *Client) FindVersion(ctx context.Context, versionID string) (*File, error) {
	if _, err := c.versionRequest(ctx, versionID); err != nil {
		return nil, err
	}
	return &File{ID: versionID, IsVersion: true}, nil
}

// isBareVersion reports a version of which only the id is known.
func (f *File) isBareVersion() bool { return f.IsVersion && f.Title == "" }

// versionRequest asks where a version's bytes are. The address expires, so each download asks anew.
func (c *Client) versionRequest(ctx context.Context, versionID string) (request, error) {
	r := request{method: http.MethodGet, path: route("/content/versions/%s/download-url", versionID)}
	var reply struct {
		URL string `json:"url"`
	}
	if err := c.call(ctx, r, &reply); lacksRoute(err) {
		return r, ErrNoVersionRoute
	} else if err != nil {
		return r, err
	}
	target, err := url.Parse(reply.URL)
	if err != nil || target.Host == "" || (target.Scheme != "https" && target.Scheme != "http") {
		return r, unexpected(r, "it lacks a web address")
	}
	return request{method: http.MethodGet, path: "(download address)", address: reply.URL}, c.checkEncrypted(target)
}

// lacksRoute tells an unknown route from an unknown id, by the words of the platform and of serve.
func lacksRoute(err error) bool {
	if StatusOf(err) == http.StatusNotFound {
		return strings.Contains(err.Error(), "Cannot GET") || strings.Contains(strings.ToLower(err.Error()), "no route")
	}
	return StatusOf(err) == http.StatusMethodNotAllowed || StatusOf(err) == http.StatusNotImplemented
}
