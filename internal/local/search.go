package local

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local/postings"
	"unique-cli/internal/local/rank"
	"unique-cli/internal/uql"
)

// Hit is a passage that a search found, in the form of a reply.
type Hit struct {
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

// Query asks for passages.
type Query struct {
	Text string
	// A hit must match Rule, lie directly in one of FolderIDs, and be in one of FileIDs. A nil slice restricts nothing.
	Rule               uql.Rule
	FolderIDs, FileIDs []string
	// Skip and Take say which page of the ranking is wanted.
	Skip, Take int
	MinScore   float64
}

// Search gives the best passages, and suggests spellings for the words that no document holds.
func (s *Store) Search(ctx context.Context, q Query) (hits []Hit, suggestions []rank.Suggestion, err error) {
	err = s.view(ctx, func(t *txn) error {
		allowed := s.allowedFiles(t, q.Rule, q.FolderIDs, q.FileIDs)
		index := searchIndex{postings.NewReader(t.ctx, t.tx), t}
		result := rank.Search(index, q.Text, q.Skip+q.Take, allowed)
		ranked := slices.DeleteFunc(result.Hits, func(h rank.Hit) bool { return h.Score < q.MinScore })
		hits = t.hits(ranked[min(q.Skip, len(ranked)):])
		suggestions = result.Suggestions
		return index.Err()
	})
	return hits, suggestions, err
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

func (t *txn) hits(matches []rank.Hit) []Hit {
	var fileNumbers, chunkNumbers []string
	for _, m := range matches {
		fileNumbers = append(fileNumbers, strconv.FormatInt(m.File, 10))
		chunkNumbers = append(chunkNumbers, strconv.FormatInt(chunkNumber(m.Place), 10))
	}
	files := map[int64]*File{}
	chunks := map[int64]chunk{}
	for _, f := range t.files("number IN (" + strings.Join(fileNumbers, ",") + ")") {
		files[f.number] = f
	}
	var number int64
	var page int
	var text string
	t.each("SELECT number, page, text FROM chunks WHERE number IN ("+strings.Join(chunkNumbers, ",")+")", nil, []any{&number, &page, &text}, func() {
		chunks[number] = newChunk(number, page, strings.Trim(text, "\n"))
	})
	var hits []Hit
	for _, m := range matches {
		if f, c := files[m.File], chunks[chunkNumber(m.Place)]; f != nil {
			hits = append(hits, Hit{
				chunk: c, ID: f.ID, Object: "search.search", ChunkID: c.ID, Key: f.Key, Title: f.Title, URL: f.URL,
				Metadata: f.Metadata, CreatedAt: f.CreatedAt, UpdatedAt: f.UpdatedAt, Score: math.Round(m.Score*1e4) / 1e4,
			})
		}
	}
	return hits
}
