package api

import (
	"context"
	"net/http"
	"slices"

	"unique-cli/internal/uql"
)

// FileQuery names a listing: one folder's files, the files that match a filter,
// or, with neither, every visible file. The platform refuses both together.
type FileQuery struct {
	ParentID string
	// Filter must be in the platform's operators: see uql.Rule.ForServer.
	Filter uql.Rule
	// OnPage sees each page as it arrives, from any goroutine. Rows may repeat.
	// The total is 0 if the server gives none.
	OnPage func(files []*File, total int)
}

// Files reads a whole listing, however long. If it cannot, it returns the files
// that it has with an *IncompleteError.
func (c *Client) Files(ctx context.Context, q FileQuery) ([]*File, error) {
	if q.Filter.SelectsNone() {
		return nil, nil
	}
	listing := &fileListing{client: c, query: q, budget: newBudget(), slots: make(chan struct{}, MaxInFlight)}
	first, err := listing.pager(FilePrefix).fetch(ctx, 0)
	if err != nil {
		return nil, err
	}
	files, err := listing.read(ctx, FilePrefix, first)
	// The server counts soft-deleted rows, so they go only after the count is checked.
	return slices.DeleteFunc(files, (*File).deleted), err
}

// SomeFiles reads the first page of a listing, and says how long the whole is.
// If the server gives no count, it has to read the whole to know.
func (c *Client) SomeFiles(ctx context.Context, q FileQuery) ([]*File, int, error) {
	first, err := c.filePage(ctx, q, 0)
	if first.total == unknownTotal {
		files, err := c.Files(ctx, q)
		return files[:min(len(files), MaxTake)], len(files), err
	}
	return slices.DeleteFunc(first.rows, (*File).deleted), first.total, err
}

func fileID(f *File) string { return f.ID }

// onWire leaves out a filter without conditions, since the platform refuses {}.
func onWire(filter uql.Rule) *uql.Rule {
	if filter.SelectsAll() {
		return nil
	}
	return new(filter.InBothForms().KeepingMissingKeys())
}

func (c *Client) filePage(ctx context.Context, q FileQuery, skip int) (page[*File], error) {
	r := request{method: http.MethodPost, path: "/content/infos", body: struct {
		ParentID string    `json:"parentId,omitempty"`
		Filter   *uql.Rule `json:"metadataFilter,omitempty"`
		Take     int       `json:"take"`
		Skip     int       `json:"skip"`
	}{q.ParentID, onWire(q.Filter), MaxTake, skip}}
	var reply filesReply
	if err := c.call(ctx, r, &reply); err != nil {
		return page[*File]{}, err
	}
	if (reply.Files == nil && reply.Total == nil) || slices.ContainsFunc(reply.Files, func(f *File) bool { return f == nil || f.ID == "" }) {
		return page[*File]{}, unexpected(r, "it lacks contentInfos or an id")
	}
	got := newPage(reply.Files, reply.Total)
	if q.OnPage != nil {
		q.OnPage(got.rows, max(got.total, 0))
	}
	return got, nil
}

// IDsPerListing fits one page, so that a listing by ids is one request.
const IDsPerListing = MaxTake / 2

// ByIDs is the query for the files with these ids.
func ByIDs(ids []string) FileQuery {
	values := make([]any, len(ids))
	for i, id := range ids {
		values[i] = id
	}
	return FileQuery{Filter: uql.Test("contentId", uql.In, values)}
}
