package local

import (
	"cmp"
	"math"
	"math/bits"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/api"
)

const (
	maxSearchLength = 8 << 10
	// nameWeight is what a match in the file's name adds to each of its chunks.
	nameWeight = 2.0
	// repeatFactor lowers a file's second chunk, and again its third, fifth, ninth
	// and so on, so that one long document does not fill the top.
	repeatFactor = 0.9
)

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

func (s *Store) search(r *http.Request) (list[hit], error) {
	q, err := readBody[searchRequest](r, "chatId", "language", "reranker", "qdrantParams")
	if q.Limit == nil {
		q.Limit = new(10)
	}
	if err = cmp.Or(err, q.check()); err != nil {
		return list[hit]{}, err
	}
	rule, err := readFilter(q.Filter)
	// As on the platform, only a null scopeIds means every folder. No chat has uploads here.
	if err != nil || q.ChatOnly || (q.ScopeIDs != "null" && len(q.ScopeIDs.Elements()) == 0) {
		return listOf[hit](nil), err
	}
	var hits []hit
	err = s.view(r.Context(), func(t *txn) error {
		allowed := func(int64) bool { return true }
		if !rule.SelectsAll() || !q.ScopeIDs.Absent() || len(q.FileIDs) > 0 {
			allowed = q.narrow(s.matching(t, rule))
		}
		ranked := t.rank(parseQuery(q.Text), allowed)
		ranked = slices.DeleteFunc(ranked, func(m match) bool { return m.score < q.MinScore })
		start := min((max(q.Page, 1)-1)**q.Limit, len(ranked))
		hits = t.hits(ranked[start:min(start+*q.Limit, len(ranked))])
		return nil
	})
	return listOf(hits), err
}

// narrow applies scopeIds, which does not reach subfolders, and contentIds.
func (q searchRequest) narrow(files []*file) func(number int64) bool {
	named := map[string]bool{}
	for _, id := range q.ScopeIDs.Elements() {
		named[id.Text()] = true
	}
	for _, id := range q.FileIDs {
		named[id] = true
	}
	allowed := map[int64]bool{}
	for _, f := range files {
		allowed[f.number] = (q.ScopeIDs.Absent() || named[f.OwnerID]) && (len(q.FileIDs) == 0 || named[f.ID])
	}
	return func(number int64) bool { return allowed[number] }
}

type match struct {
	chunk int64
	score float64
}

func byScore(a, b match) int {
	if a.score != b.score {
		return cmp.Compare(b.score, a.score)
	}
	return cmp.Compare(a.chunk, b.chunk)
}

// rank scores chunks by BM25 of their text and their file's name. The best gets 1.
func (t *txn) rank(q query, allowed func(file int64) bool) []match {
	if len(q.text) == 0 {
		return nil
	}
	var m match
	names := map[int64]float64{}
	seen := map[int64]bool{}
	t.each("SELECT rowid, -bm25(name_words) FROM name_words WHERE name_words MATCH ?", []any{anyOf(q.names)}, []any{&m.chunk, &m.score}, func() {
		if allowed(m.chunk) {
			names[m.chunk] = nameWeight * m.score
		}
	})
	var matches []match
	t.each("SELECT rowid, -bm25(chunk_words) FROM chunk_words WHERE chunk_words MATCH ? ORDER BY rowid", []any{anyOf(q.text)}, []any{&m.chunk, &m.score}, func() {
		if file := m.chunk >> chunkBits; allowed(file) {
			matches = append(matches, match{m.chunk, m.score + names[file]})
			seen[file] = true
		}
	})
	for file, score := range names {
		if !seen[file] && t.one("SELECT number FROM chunks WHERE number = ?", []any{file << chunkBits}, &m.chunk) {
			matches = append(matches, match{m.chunk, score})
		}
	}
	lowerRepeats(matches)
	slices.SortFunc(matches, byScore)
	for i := len(matches) - 1; i >= 0; i-- {
		matches[i].score /= matches[0].score
	}
	return matches
}

// lowerRepeats needs each file's matches side by side.
func lowerRepeats(matches []match) {
	for len(matches) > 0 {
		count := 1
		for count < len(matches) && matches[count].chunk>>chunkBits == matches[0].chunk>>chunkBits {
			count++
		}
		slices.SortFunc(matches[:count], byScore)
		for place := range count {
			matches[place].score *= math.Pow(repeatFactor, float64(bits.Len(uint(place))))
		}
		matches = matches[count:]
	}
}

func (t *txn) hits(matches []match) []hit {
	var fileNumbers, chunkNumbers []string
	for _, m := range matches {
		fileNumbers = append(fileNumbers, strconv.FormatInt(m.chunk>>chunkBits, 10))
		chunkNumbers = append(chunkNumbers, strconv.FormatInt(m.chunk, 10))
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
		if f, c := files[m.chunk>>chunkBits], chunks[m.chunk]; f != nil {
			hits = append(hits, hit{
				chunk: c, ID: f.ID, Object: "search.search", ChunkID: c.ID, Key: f.Key, Title: f.Title, URL: f.URL,
				Metadata: f.Metadata, CreatedAt: f.CreatedAt, UpdatedAt: f.UpdatedAt, Score: math.Round(m.score*1e4) / 1e4,
			})
		}
	}
	return hits
}
