package local

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local/postings"
	"unique-cli/internal/local/rank"
)

const maxSearchLength = 8 << 10

type searchRequest struct {
	Text     string    `json:"searchString"`
	Type     string    `json:"searchType"`
	ScopeIDs api.Value `json:"scopeIds"`
	FileIDs  []string  `json:"contentIds"`
	Filter   api.Value `json:"metaDataFilter"`
	Limit    *int      `json:"limit"`
	Page     int       `json:"page"`
	MinScore float64   `json:"scoreThreshold"`
	ChatOnly bool      `json:"chatOnly"`
}

func (q searchRequest) check() error {
	switch {
	case q.Type != "COMBINED" && q.Type != "VECTOR" && q.Type != "FULL_TEXT":
		return badRequest("searchType must be COMBINED, VECTOR or FULL_TEXT")
	case strings.TrimSpace(q.Text) == "" || len(q.Text) > maxSearchLength:
		return badRequest("searchString must have 1 to %d bytes", maxSearchLength)
	case *q.Limit < 1 || *q.Limit > api.MaxHits:
		return badRequest("limit must be from 1 to %d", api.MaxHits)
	case q.MinScore < 0 || q.MinScore > 1:
		return badRequest("scoreThreshold must be from 0 to 1")
	case q.Page < 0 || q.Page > math.MaxInt16:
		return badRequest("page must be from 1 to %d", math.MaxInt16)
	}
	return nil
}

type hit struct {
	chunk
	ID        string       `json:"id"`
	Object    string       `json:"object"`
	ChunkID   string       `json:"chunkId"`
	Key       string       `json:"key"`
	Title     nullable     `json:"title"`
	URL       nullable     `json:"url"`
	Metadata  api.Metadata `json:"metadata"`
	CreatedAt string       `json:"createdAt"`
	UpdatedAt string       `json:"updatedAt"`
	Score     float64      `json:"score"`
}

func (s *Store) search(r *http.Request) (searchReply, error) {
	q, err := readBody[searchRequest](r, "chatId", "language", "reranker", "qdrantParams")
	if q.Limit == nil {
		q.Limit = new(10)
	}
	if err = cmp.Or(err, q.check()); err != nil {
		return searchReply{}, err
	}
	rule, err := readFilter(q.Filter)
	// As on the platform, only a null scopeIds means every folder. No chat has uploads here.
	if err != nil || q.ChatOnly || (q.ScopeIDs != "null" && len(q.ScopeIDs.Elements()) == 0) {
		return searchReply{list: listOf[hit](nil)}, err
	}
	var reply searchReply
	err = s.view(r.Context(), func(t *txn) error {
		var folderIDs []string
		for _, id := range q.ScopeIDs.Elements() {
			folderIDs = append(folderIDs, id.Text())
		}
		if len(q.FileIDs) == 0 {
			q.FileIDs = nil // an empty list of files restricts nothing
		}
		allowed := s.allowedFiles(t, rule, folderIDs, q.FileIDs)
		end := max(q.Page, 1) * *q.Limit
		index := searchIndex{postings.NewReader(t.ctx, t.tx), t}
		result := rank.Search(index, q.Text, end, allowed)
		ranked := slices.DeleteFunc(result.Hits, func(h rank.Hit) bool { return h.Score < q.MinScore })
		reply = searchReply{list: listOf(t.hits(ranked[min(end-*q.Limit, len(ranked)):])), Notes: q.notes(result)}
		return index.Err()
	})
	return reply, err
}

// searchReply has more than the platform's: notes for the person who searches, which other clients ignore.
type searchReply struct {
	list[hit]
	Notes []string `json:"searchNotes,omitempty"`
}

func (q searchRequest) notes(result rank.Result) (notes []string) {
	if q.Type == "VECTOR" {
		notes = append(notes, "this knowledge base has no vectors: it ranks by words")
	}
	for _, s := range result.Suggestions {
		notes = append(notes, fmt.Sprintf("no document holds %q: did you mean %s?", s.Typed, s.Meant))
	}
	return notes
}

// searchIndex is the postings with the passages' text.
type searchIndex struct {
	*postings.Reader
	t *txn
}

func chunkNumber(place rank.Place) int64 { return place.File<<chunkBits + int64(place.Order) }

func (i searchIndex) Text(place rank.Place) (text string) {
	i.t.one("SELECT text FROM chunks WHERE number = ?", []any{chunkNumber(place)}, &text)
	return text
}

func (t *txn) hits(matches []rank.Hit) []hit {
	var fileNumbers, chunkNumbers []string
	for _, m := range matches {
		fileNumbers = append(fileNumbers, strconv.FormatInt(m.File, 10))
		chunkNumbers = append(chunkNumbers, strconv.FormatInt(chunkNumber(m.Place), 10))
	}
	files := map[int64]*file{}
	chunks := map[int64]chunk{}
	for _, f := range t.files("number IN (" + strings.Join(fileNumbers, ",") + ")") {
		files[f.number] = f
	}
	var number int64
	var page int
	var text string
	t.each("SELECT number, page, text FROM chunks WHERE number IN ("+strings.Join(chunkNumbers, ",")+")", nil, []any{&number, &page, &text}, func() {
		chunks[number] = newChunk(number, page, text)
	})
	var hits []hit
	for _, m := range matches {
		if f, c := files[m.File], chunks[chunkNumber(m.Place)]; f != nil {
			hits = append(hits, hit{
				chunk: c, ID: f.ID, Object: "search.search", ChunkID: c.ID, Key: f.Key, Title: f.Title, URL: f.URL,
				Metadata: f.Metadata, CreatedAt: f.CreatedAt, UpdatedAt: f.UpdatedAt, Score: math.Round(m.Score*1e4) / 1e4,
			})
		}
	}
	return hits
}
