package api

import (
	"errors"
	"strings"

	"github.com/tidwall/gjson"
)

// searchReply is a list of hits, bare or wrapped. It is read with gjson, because
// encoding/json would go through the passages' text four times.
type searchReply struct {
	hits []Hit
	// notes come only from the embedded knowledge base.
	notes []string
}

func (s *searchReply) UnmarshalJSON(data []byte) error {
	text := strings.ToValidUTF8(string(data), "\ufffd")
	if !gjson.Valid(text) {
		return errors.New("it is not valid JSON")
	}
	list := gjson.Parse(text)
	if list.IsObject() {
		s.notes = nil
		for _, note := range list.Get("searchNotes").Array() {
			s.notes = append(s.notes, note.Str)
		}
		list = list.Get("data")
	}
	if !list.IsArray() {
		return errors.New("it holds no list")
	}
	s.hits = []Hit{}
	for _, object := range list.Array() {
		if !object.IsObject() {
			return errors.New("a hit is no object")
		}
		s.hits = append(s.hits, readHit(object))
	}
	return nil
}

func readHit(object gjson.Result) Hit {
	hit := Hit{sent: object.Raw}
	var chunk Chunk
	number := func(value gjson.Result) *float64 {
		if value.Type != gjson.Number {
			return nil
		}
		return &value.Num
	}
	object.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "id":
			hit.ID = value.Str
		case "chunkId":
			hit.ChunkID = value.Str
		case "text":
			chunk.Text = value.Str
		case "verbatim":
			chunk.Verbatim = value.Bool()
		case "title":
			hit.Title = value.Str
		case "key":
			hit.Key = value.Str
		case "url":
			hit.URL = value.Str
		case "startPage":
			hit.StartPage = int(value.Int())
		case "endPage":
			hit.EndPage = int(value.Int())
		case "score":
			hit.Score = number(value)
		case "order":
			hit.Order = number(value)
		case "metadata":
			_ = hit.Metadata.UnmarshalJSON([]byte(value.Raw)) // it takes any JSON
		}
		return true
	})
	hit.untrimmed = chunk.Stored()
	hit.Text = strings.TrimSpace(hit.untrimmed)
	hit.StartPage, hit.EndPage = Pages(hit.StartPage, hit.EndPage)
	return hit
}
