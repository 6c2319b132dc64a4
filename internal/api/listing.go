package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/uql"
)

const (
	idAlphabet = "abcdefghijklmnopqrstuvwxyz0123456789"
	maxIDDepth = 40
)

// FileQuery names a listing: one folder's files, the files that match a filter,
// or, with neither, every visible file. The platform refuses both together.
type FileQuery struct {
	ParentID string
	// Filter must be in the platform's operators: see uql.Rule.ForServer.
	Filter uql.Rule
	// OnPage sees each page as it arrives, from any goroutine. Rows may repeat.
	OnPage func(files []*File, total int)
}

// Files reads a whole listing, however long. If it cannot, it returns the files
// that it has with an *IncompleteError.
func (c *Client) Files(ctx context.Context, q FileQuery) ([]*File, error) {
	if q.Filter.SelectsNone() {
		return nil, nil
	}
	first, err := c.filePage(ctx, q, 0)
	if err != nil {
		return nil, err
	}
	files, err := c.filesFrom(ctx, q, FilePrefix, first)
	// The server counts soft-deleted rows, so they go only after the count is checked.
	return slices.DeleteFunc(files, (*File).deleted), err
}

// SomeFiles reads the first page of a listing, and says how long the whole is.
func (c *Client) SomeFiles(ctx context.Context, q FileQuery) ([]*File, int, error) {
	first, err := c.filePage(ctx, q, 0)
	return slices.DeleteFunc(first.rows, (*File).deleted), first.total, err
}

func fileID(f *File) string { return f.ID }

func (c *Client) filePager(q FileQuery) pager[*File] {
	return pager[*File]{what: "files", id: fileID, fetch: func(ctx context.Context, skip int) (page[*File], error) {
		return c.filePage(ctx, q, skip)
	}}
}

// filesFrom reads the files of q whose ids start with prefix.
func (c *Client) filesFrom(ctx context.Context, q FileQuery, prefix string, first page[*File]) ([]*File, error) {
	whole := c.filePager(withPrefix(q, prefix))
	if first.total > Reach && len(prefix) <= maxIDDepth {
		return c.filesBySplitting(ctx, q, prefix, first)
	}
	files, err := whole.all(ctx, first)
	// If rows keep moving between pages, parts of one page each may still add up.
	if short, ok := errors.AsType[*IncompleteError](err); ok && short.Err == nil && first.total > MaxTake && len(prefix) <= maxIDDepth {
		if split, err := c.filesBySplitting(ctx, q, prefix, first); err == nil {
			return split, nil
		}
	}
	return files, err
}

func (c *Client) filesBySplitting(ctx context.Context, q FileQuery, prefix string, first page[*File]) ([]*File, error) {
	whole := c.filePager(withPrefix(q, prefix))
	short := &IncompleteError{What: "files"}
	for pass := 1; ; pass++ {
		files, err := c.filesInParts(ctx, q, prefix)
		if err == nil && len(files) == first.total {
			return files, nil
		}
		short.Got, short.Want = len(files), first.total
		if err != nil {
			return files, short.because(ctx, err)
		}
		// Either files came and went, or splitting by id does not work as we infer.
		again, err := whole.fetch(ctx, 0)
		if err != nil {
			return files, short.because(ctx, err)
		}
		if again.total != first.total && pass < maxPasses {
			first = again
			continue
		}
		reachable, _, err := whole.pass(ctx, again)
		files = distinct(append(files, reachable...), fileID)
		short.Got, short.Want = len(files), again.total
		if err != nil {
			return files, short.because(ctx, err)
		}
		live := len(files) - countDeleted(files)
		if again.total == first.total && (len(files) == again.total || live == again.total) {
			return files, nil
		}
		short.Why = fmt.Sprintf("the server lists at most %d for one query, and the parts of a split listing did not add up", Reach)
		return files, short
	}
}

func countDeleted(files []*File) (deleted int) {
	for _, f := range files {
		if f.deleted() {
			deleted++
		}
	}
	return deleted
}

// filesInParts gets past the limit on skip with one listing for each next character of the id.
func (c *Client) filesInParts(ctx context.Context, q FileQuery, prefix string) ([]*File, error) {
	parts := make([][]*File, len(idAlphabet))
	group, ctx := errgroup.WithContext(ctx)
	for i, next := range idAlphabet {
		group.Go(func() error {
			longer := prefix + string(next)
			first, err := c.filePage(ctx, withPrefix(q, longer), 0)
			ignored := slices.ContainsFunc(first.rows, func(f *File) bool { return !strings.Contains(strings.ToLower(f.ID), longer) })
			if ignored || StatusOf(err) == http.StatusBadRequest {
				return nil // this server cannot split so; the caller's count will show it
			}
			if err == nil {
				parts[i], err = c.filesFrom(ctx, q, longer, first)
			}
			if short, ok := errors.AsType[*IncompleteError](err); ok {
				return short.Err
			}
			return err
		})
	}
	err := group.Wait()
	return distinct(slices.Concat(parts...), fileID), err
}

func withPrefix(q FileQuery, prefix string) FileQuery {
	if prefix == FilePrefix {
		return q
	}
	if q.ParentID != "" {
		q.ParentID, q.Filter = "", uql.Test("folderId", uql.Equals, q.ParentID)
	}
	q.Filter = uql.All(q.Filter, uql.Test("contentId", uql.Contains, prefix))
	return q
}

// onWire leaves out a filter without conditions, since the platform refuses {}.
func onWire(filter uql.Rule) *uql.Rule {
	if filter.SelectsAll() {
		return nil
	}
	return new(filter.KeepingMissingKeys())
}

func (c *Client) filePage(ctx context.Context, q FileQuery, skip int) (page[*File], error) {
	r := request{method: http.MethodPost, path: "/content/infos", body: struct {
		ParentID string    `json:"parentId,omitempty"`
		Filter   *uql.Rule `json:"metadataFilter,omitempty"`
		Take     int       `json:"take"`
		Skip     int       `json:"skip"`
	}{q.ParentID, onWire(q.Filter), MaxTake, skip}}
	var reply struct {
		Files []*File `json:"contentInfos"`
		Total *int    `json:"totalCount"`
	}
	if err := c.call(ctx, r, &reply); err != nil {
		return page[*File]{}, err
	}
	if reply.Total == nil || slices.ContainsFunc(reply.Files, func(f *File) bool { return f == nil || f.ID == "" }) {
		return page[*File]{}, unexpected(r, "it lacks totalCount or an id")
	}
	if q.OnPage != nil {
		q.OnPage(reply.Files, *reply.Total)
	}
	return page[*File]{rows: reply.Files, total: *reply.Total}, nil
}
