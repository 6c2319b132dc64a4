package api

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"unique-cli/internal/text/markup"
	"unique-cli/internal/uql"
)

// MaxHits is the most that one search returns.
const MaxHits = 1000

// SearchTypes lists the ways in which the platform can search.
func SearchTypes() []string { return []string{"COMBINED", "VECTOR", "FULL_TEXT", "POSTGRES_FULL_TEXT"} }

// SearchQuery is one search. Empty fields restrict nothing.
type SearchQuery struct {
	Text     string   `json:"searchString"`
	Type     string   `json:"searchType"`
	Limit    int      `json:"limit"`
	Filter   uql.Rule `json:"-"`
	FileIDs  []string `json:"contentIds,omitempty"`
	MinScore float64  `json:"scoreThreshold,omitempty"`
	ChatID   string   `json:"chatId,omitempty"`
	ChatOnly bool     `json:"chatOnly,omitempty"`
	// OnNote gets what the server has to say about the search, such as a word that is in no document.
	OnNote func(text string) `json:"-"`
	// Page counts from 1, in steps of Limit.
	Page     int      `json:"page,omitempty"`
	Language string   `json:"language,omitempty"`
	Reranker Reranker `json:"reranker,omitzero"`
}

// Reranker names a model that sorts the hits again.
type Reranker struct {
	Deployment string `json:"deploymentName"`
}

// Hit is a passage that a search found. A page of 0 means none.
type Hit struct {
	ID        string   `json:"id"`
	ChunkID   string   `json:"chunkId"`
	Text      string   `json:"text"`
	Title     string   `json:"title"`
	Key       string   `json:"key"`
	URL       string   `json:"url"`
	StartPage int      `json:"startPage"`
	EndPage   int      `json:"endPage"`
	Score     *float64 `json:"score"`
	// Order is the passage's place in its file.
	Order    *float64 `json:"order"`
	Metadata Metadata `json:"metadata"`

	// sent is the JSON object that the hit came as.
	sent string
	// untrimmed is Text with the white space at its ends. A tab there is an empty cell.
	untrimmed string
}

// Chunk gives the passage as a part of its file's text.
func (h Hit) Chunk() Chunk {
	return Chunk{ID: h.ChunkID, Text: h.Text, Untrimmed: h.untrimmed, StartPage: h.StartPage, EndPage: h.EndPage}
}

// Parse reads the passage's markup.
func (h Hit) Parse() *markup.Text {
	joined := markup.Join([]string{cmp.Or(h.untrimmed, h.Text)}, true)
	joined.StartsFile = h.Order != nil && *h.Order == 0
	return joined.Parse()
}

// Sent gives a field as the server sent it, before any mending.
func (h Hit) Sent(field string) Value { return Metadata(h.sent).Get(field) }

// Name is the file's title, or its key without the pages that a search appends.
func (h Hit) Name() string {
	const beforePages = " : "
	key := h.Key
	if at := strings.LastIndex(key, beforePages); at > 0 && strings.Trim(key[at+len(beforePages):], "0123456789,- ") == "" {
		key = key[:at]
	}
	return cmp.Or(h.Title, key, h.ID)
}

// Chain lists the ids of the folders down to the hit's file. It is empty if the
// hit does not say, or if its metadata shows that the file is being moved.
func (h Hit) Chain() []string {
	chain := (&File{Metadata: h.Metadata}).Chain()
	if folderID := h.Metadata.Get("folderId").Text(); len(chain) > 0 && folderID != "" && folderID != chain[len(chain)-1] {
		return nil
	}
	return chain
}

// Search returns the hits, best first, with their text free of the marks of ingestion.
func (c *Client) Search(ctx context.Context, q SearchQuery) ([]Hit, error) {
	body := struct {
		SearchQuery
		// Always null: a missing key or [] means "no folders" and finds nothing.
		ScopeIDs []string  `json:"scopeIds"`
		Filter   *uql.Rule `json:"metaDataFilter,omitempty"`
	}{SearchQuery: q, Filter: onWire(q.Filter)}
	var reply searchReply
	if err := c.call(ctx, request{method: http.MethodPost, path: "/search/search", body: body, holdsText: true}, &reply); err != nil {
		return nil, err
	}
	for i := 0; i < len(reply.notes) && q.OnNote != nil; i++ {
		q.OnNote(reply.notes[i])
	}
	return reply.hits, nil
}

// Pages mends a page range of which either end may be missing.
func Pages(start, end int) (first, last int) {
	first = cmp.Or(max(start, 0), max(end, 0))
	return first, max(first, end)
}

// withoutMarks removes the marks that ingestion adds to a passage, with the title
// and notes between them.
func withoutMarks(text string) string {
	for _, name := range []string{"document", "info", "content"} {
		opening := "<|" + name + "|>"
		closing := "<|/" + name + "|>"
		parts := strings.Split(strings.ReplaceAll(text, "</|"+name+"|>", closing), opening)
		for i := 1; i < len(parts) && name != "content"; i++ {
			if _, after, closed := strings.Cut(parts[i], closing); closed {
				parts[i] = after
			}
		}
		text = strings.ReplaceAll(strings.Join(parts, ""), closing, "")
	}
	return text
}
