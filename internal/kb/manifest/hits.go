package manifest

import (
	"context"

	"unique-cli/internal/api"
)

// hitEntry is a hit as the server sent it. An absent value is written as null.
type hitEntry struct {
	ID        api.Value `json:"id"`
	ChunkID   api.Value `json:"chunkId"`
	Text      api.Value `json:"text"`
	Order     api.Value `json:"order"`
	Key       api.Value `json:"key"`
	URL       api.Value `json:"url"`
	Title     api.Value `json:"title"`
	StartPage api.Value `json:"startPage"`
	EndPage   api.Value `json:"endPage"`
	Metadata  api.Value `json:"metadata"`
	CreatedAt api.Value `json:"createdAt"`
	UpdatedAt api.Value `json:"updatedAt"`
}

func newHitEntry(hit api.Hit) hitEntry {
	// The platform needs an id, a text and an order in every entry.
	required := func(key string, empty api.Value) api.Value {
		if value := hit.Sent(key); !value.Absent() {
			return value
		}
		return empty
	}
	return hitEntry{
		ID: required("id", `""`), ChunkID: hit.Sent("chunkId"), Text: required("text", `""`), Order: required("order", "0"),
		Key: hit.Sent("key"), URL: hit.Sent("url"), Title: hit.Sent("title"),
		StartPage: hit.Sent("startPage"), EndPage: hit.Sent("endPage"), Metadata: api.Value(hit.Metadata),
		CreatedAt: hit.Sent("createdAt"), UpdatedAt: hit.Sent("updatedAt"),
	}
}

// AddHits records the hits of a search, and gives the source number of the first. Without hits it touches no file.
func (m Manifests) AddHits(ctx context.Context, hits []api.Hit) (first int, err error) {
	if len(hits) == 0 {
		return 0, nil
	}
	entries := make([]hitEntry, len(hits))
	for i, hit := range hits {
		entries[i] = newHitEntry(hit)
	}
	earlier := 0
	err = extend(ctx, m, "kb-search-refs", func([]byte) { earlier++ }, func() []hitEntry { return entries })
	return earlier + 1, err
}
