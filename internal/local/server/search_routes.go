package server

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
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
	case !slices.Contains(api.SearchTypes(), q.Type):
		return badRequest("searchType must be one of %s", strings.Join(api.SearchTypes(), ", "))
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

func (s routes) search(r *http.Request) (searchReply, error) {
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
		return searchReply{list: listOf[local.Hit](nil)}, err
	}
	query := local.Query{Text: q.Text, Rule: rule, Skip: max(q.Page-1, 0) * *q.Limit, Take: *q.Limit, MinScore: q.MinScore}
	for _, id := range q.ScopeIDs.Elements() {
		query.FolderIDs = append(query.FolderIDs, id.Text())
	}
	if len(q.FileIDs) > 0 { // an empty list of files restricts nothing
		query.FileIDs = q.FileIDs
	}
	hits, suggestions, err := s.store.Search(r.Context(), query)
	return searchReply{list: listOf(hits), Notes: q.notes(suggestions)}, err
}

// searchReply has more than the platform's: notes for the person who searches, which other clients ignore.
type searchReply struct {
	list[local.Hit]
	Notes []string `json:"searchNotes,omitempty"`
}

func (q searchRequest) notes(suggestions []rank.Suggestion) (notes []string) {
	if q.Type == "VECTOR" {
		notes = append(notes, "this knowledge base has no vectors: it ranks by words")
	}
	for _, s := range suggestions {
		notes = append(notes, fmt.Sprintf("no document holds %q: did you mean %s?", s.Typed, s.Meant))
	}
	return notes
}
