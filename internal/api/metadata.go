package api

import (
	"encoding/json"
	"iter"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// Metadata is a file's metadata, kept as the JSON object that the server sent.
// That keeps every type and digit, and costs nothing until a key is asked for.
type Metadata string

// UnmarshalJSON keeps an object, and takes anything else as no metadata.
func (m *Metadata) UnmarshalJSON(data []byte) error {
	*m = ""
	if data[0] == '{' {
		*m = Metadata(data)
	}
	return nil
}

// MarshalJSON writes {} for no metadata.
func (m Metadata) MarshalJSON() ([]byte, error) {
	if m == "" {
		return []byte("{}"), nil
	}
	return []byte(m), nil
}

// All yields each key with its value.
func (m Metadata) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		gjson.Parse(string(m)).ForEach(func(key, value gjson.Result) bool { return yield(key.Str, Value(value.Raw)) })
	}
}

// Get gives the value of a top-level key.
func (m Metadata) Get(key string) Value { return Value(gjson.Get(string(m), gjson.Escape(key)).Raw) }

// Stamped reports whether the platform owns a key.
func Stamped(key string) bool {
	switch key {
	case "key", "url", "title", "folderId", "folderIdPath", "mimeType", "companyId", "contentId", "externalFileOwner":
		return true
	}
	return false
}

// Value is one metadata value as JSON. The zero Value is an absent key.
type Value string

// TextValue makes a Value of text.
func TextValue(text string) Value {
	return Value(gjson.AppendJSONString(nil, text))
}

// UnmarshalJSON keeps the JSON as it is.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value(data)
	return nil
}

// MarshalJSON writes an absent value as null, which removes the key in an update.
func (v Value) MarshalJSON() ([]byte, error) {
	if v == "" {
		return []byte("null"), nil
	}
	return []byte(v), nil
}

// Absent reports a missing key or a null, which the platform treats alike.
func (v Value) Absent() bool { return v == "" || v == "null" }

// Text gives text without its quotes, and other values as compact JSON.
func (v Value) Text() string {
	if strings.HasPrefix(string(v), `"`) {
		return gjson.Parse(string(v)).Str
	}
	if v.Absent() {
		return ""
	}
	return gjson.Get(string(v), "@ugly").Raw
}

// String shows text in quotes, so that "2025" and 2025 look different.
func (v Value) String() string {
	switch v.Type() {
	case "null":
		return "absent"
	case "text":
		return strconv.Quote(v.Text())
	}
	return v.Text()
}

// Type names the value's type for people.
func (v Value) Type() string {
	if v.Absent() {
		return "null"
	}
	switch v[0] {
	case '"':
		return "text"
	case '[':
		return "list"
	case '{':
		return "object"
	case 't', 'f':
		return "boolean"
	}
	return "number"
}

// Elements gives a list's elements, or else the value itself.
func (v Value) Elements() []Value {
	var elements []Value
	for _, element := range gjson.Parse(string(v)).Array() {
		elements = append(elements, Value(element.Raw))
	}
	return elements
}

// Decode gives the value as a filter sees it, with numbers as json.Number.
func (v Value) Decode() any {
	switch v.Type() {
	case "null":
		return nil
	case "text":
		return v.Text()
	case "number":
		return json.Number(v)
	}
	var value any
	decoder := json.NewDecoder(strings.NewReader(string(v)))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // it is part of a reply that has been parsed
	return value
}

// Same reports whether two values mean the same, however they are spelled.
func (v Value) Same(other Value) bool {
	a, _ := json.Marshal(v.Decode())
	b, _ := json.Marshal(other.Decode())
	return string(a) == string(b)
}
