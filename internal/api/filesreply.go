package api

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// filesReply is a page of a listing.
type filesReply struct {
	Files []*File  `json:"contentInfos"`
	Total *float64 `json:"totalCount"`
}

// UnmarshalJSON reads the usual page in half the time of encoding/json, and leaves any other to that.
func (r *filesReply) UnmarshalJSON(data []byte) error {
	if utf8.Valid(data) && gjson.ValidBytes(data) && r.readUsual(gjson.ParseBytes(data)) {
		return nil
	}
	type plain filesReply
	*r = filesReply{}
	return json.Unmarshal(data, (*plain)(r))
}

func (r *filesReply) readUsual(page gjson.Result) bool {
	usual := page.IsObject()
	page.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "totalCount":
			usual = json.Unmarshal([]byte(value.Raw), &r.Total) == nil
		case "contentInfos":
			r.Files = []*File{}
			usual = value.IsArray()
			value.ForEach(func(_, row gjson.Result) bool {
				file := new(File)
				r.Files = append(r.Files, file)
				usual = usual && file.readUsual(row)
				return usual
			})
		}
		return usual
	})
	return usual && r.Files != nil
}

// readUsual fails on a field of the wrong type. The file keeps none of the page's text.
func (f *File) readUsual(row gjson.Result) bool {
	names := [...]string{"id", "key", "title", "mimeType", "ownerId", "url", "createdAt", "updatedAt", "deletedAt", "description", "expiresAt", "expiredAt"}
	fields := [...]*string{&f.ID, &f.Key, &f.Title, &f.MimeType, &f.OwnerID, &f.URL, &f.CreatedAt, &f.UpdatedAt, &f.DeletedAt, &f.Description, &f.ExpiresAt, &f.ExpiredAt}
	usual := row.IsObject()
	row.ForEach(func(key, value gjson.Result) bool {
		switch at := slices.Index(names[:], key.Str); {
		case key.Str == "internallyStoredAt":
			f.StoredAt = Value(strings.Clone(value.Raw))
		case value.Type == gjson.Null:
		case key.Str == "metadata" && value.IsObject():
			f.Metadata = Metadata(strings.Clone(value.Raw))
		case key.Str == "byteSize":
			size, err := strconv.ParseInt(value.Raw, 10, 64)
			f.ByteSize = &size
			usual = err == nil
		case at >= 0:
			*fields[at] = value.Str
			// The two parsers differ on half a surrogate pair.
			usual = value.Type == gjson.String && !strings.ContainsRune(value.Str, utf8.RuneError)
		}
		return usual
	})
	for _, field := range fields {
		*field = f.Metadata.share(*field)
	}
	return usual
}

// share gives text as a part of the metadata, or else as a copy. The metadata
// repeats most fields of its file, and so a long listing holds them only once.
func (m Metadata) share(text string) string {
	if at := strings.Index(string(m), text); at >= 0 && text != "" {
		return string(m[at : at+len(text)])
	}
	return strings.Clone(text)
}
