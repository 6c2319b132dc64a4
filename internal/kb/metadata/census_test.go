package metadata

import (
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/uql"
)

func filesWith(metadata ...api.Metadata) iter.Seq[entry.Entry] {
	var files []entry.Entry
	for _, m := range metadata {
		files = append(files, entry.Entry{File: &api.File{Metadata: m}})
	}
	return slices.Values(files)
}

func TestPeoplesKeysComeBeforeStampedOnes(t *testing.T) {
	assert.Equal(t, []KeyCount{
		{Key: "tags", Types: []string{"list"}, Count: 1},
		{Key: "year", Types: []string{"number", "text"}, Count: 3},
		{Key: "folderId", Types: []string{"text"}, Count: 1, Stamped: true},
	}, CountKeys(filesWith(`{"folderId":"scope_a","year":"2025"}`, `{"year":2025,"tags":["a"]}`, `{"year":"2024"}`, "")))
}

func TestAValueCountsOnceForEachFileAndByItsType(t *testing.T) {
	assert.Equal(t, []ValueCount{
		{Value: `"b"`, Type: "text", Count: 2},
		{Value: `1`, Type: "number", Count: 1},
		{Value: `"1"`, Type: "text", Count: 1},
		{Value: `"a"`, Type: "text", Count: 1},
	}, CountValues(filesWith(`{"k":["a","b","b"]}`, `{"k":"b"}`, `{"k":"1"}`, `{"k":1}`, `{"k":null}`, `{"other":"a"}`), "k"))
}

func TestAKeyThatNoFileHasGetsTheNearestOne(t *testing.T) {
	files := filesWith(`{"status":"draft"}`, `{"department":"HR"}`)
	for filter, want := range map[string][]string{
		`meta.status = "signed"`:                       nil,
		`meta.colour = "red"`:                          nil,
		`meta.Status != "draft"`:                       {`no file has the key "Status"; did you mean "status"?`},
		`meta.departmnt = "a" or meta.departmnt = "b"`: {`no file has the key "departmnt"; did you mean "department"?`},
	} {
		rule, err := uql.Parse(filter, time.Now())
		require.NoError(t, err)
		assert.Equal(t, want, KeySlips(files, rule, "file"), filter)
	}
}
