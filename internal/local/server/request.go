package server

import (
	"encoding/json"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
	"unique-cli/internal/text/textfile"
	"unique-cli/internal/uql"
)

const (
	// maxBodySize bounds a JSON request.
	maxBodySize = 8 << 20
	// defaultTake is the platform's size of a page when a request names none.
	defaultTake = 50
)

// readBody decodes a request. Like a strict server, it refuses unknown keys.
// A key must be a field of T, in the same upper and lower case, or be listed in ignored.
func readBody[T any](r *http.Request, ignored ...string) (body T, err error) {
	data, err := textfile.ReadAll(r.Body, maxBodySize)
	if err != nil {
		return body, local.Refuse(http.StatusRequestEntityTooLarge, "the request cannot be read: %v", err)
	}
	if len(data) == 0 {
		return body, nil
	}
	var keys map[string]json.RawMessage
	if err := json.Unmarshal(data, &keys); err != nil {
		return body, badRequest("the request is not a JSON object: %v", err)
	}
	allowed := slices.Clone(ignored)
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		allowed = append(allowed, name)
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if !slices.Contains(allowed, key) {
			return body, badRequest("property %.60s should not exist", key)
		}
	}
	if err := json.Unmarshal(data, &body); err != nil {
		return body, badRequest("%v", err)
	}
	return body, nil
}

// window is the part of a listing that a request asks for.
type window struct {
	Take *int `json:"take"`
	Skip int  `json:"skip"`
}

func queryWindow(r *http.Request) (w window, err error) {
	query := r.URL.Query()
	if query.Has("take") {
		w.Take = new(int)
		*w.Take, err = strconv.Atoi(query.Get("take"))
	}
	if query.Has("skip") && err == nil {
		w.Skip, err = strconv.Atoi(query.Get("skip"))
	}
	if err != nil {
		return w, badRequest("take and skip must be whole numbers")
	}
	return w, nil
}

// bounds applies the platform's default and limits.
func (w window) bounds() (skip, take int, err error) {
	take = defaultTake
	if w.Take != nil {
		take = *w.Take
	}
	if take < 1 || take > api.MaxTake {
		return 0, 0, badRequest("take must be from 1 to %d", api.MaxTake)
	}
	if w.Skip < 0 || w.Skip > api.MaxSkip {
		return 0, 0, badRequest("skip must be from 0 to %d", api.MaxSkip)
	}
	return w.Skip, take, nil
}

func pageOf[T any](rows []T, w window) ([]T, error) {
	skip, take, err := w.bounds()
	if err != nil {
		return nil, err
	}
	start := min(skip, len(rows))
	return append([]T{}, rows[start:min(start+take, len(rows))]...), nil
}

func readFilter(filter api.Value) (uql.Rule, error) {
	if filter.Absent() {
		return uql.Rule{}, nil
	}
	rule, err := uql.Decode([]byte(filter))
	if err != nil {
		return rule, badRequest("the metadata filter is not valid: %v", err)
	}
	return rule, nil
}
