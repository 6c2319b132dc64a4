package api

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

func TestAPageIsReadAsEncodingJSONReadsIt(t *testing.T) {
	pages := []string{``, `null`, `[]`, `7`, `{}`, `{"totalCount":0}`, `{"contentInfos":[{"id":"a"}`}
	for _, value := range []string{
		`null`, `""`, `"a"`, `"\u00e4\n\"\/"`, `"\ud83d\ude00"`, `"\ud83d\u0041"`, "\"\xff\"", `5`, `-1`, `1.5`, `1e3`, `1e999`, `true`, `[]`, `[null]`, `[1]`, `{ "a": 1 }`,
	} {
		pages = append(pages, `{"contentInfos":`+value+`}`, `{"contentInfos":[],"totalCount":`+value+`}`)
		// Going by the struct makes this fail for a new field that only encoding/json reads.
		for field := range reflect.TypeFor[File]().Fields() {
			pages = append(pages, `{"contentInfos":[{"metadata":{"key":"a"},"`+field.Tag.Get("json")+`": `+value+` },{"id":"b"}],"totalCount":2}`)
		}
	}
	for _, page := range pages {
		page = strings.Replace(page, `"metadata":{"key":"a"},"metadata"`, `"metadata"`, 1)
		type plain filesReply
		var want plain
		var got filesReply
		errWant := json.Unmarshal([]byte(page), &want)
		assert.Equal(t, errWant == nil, got.UnmarshalJSON([]byte(page)) == nil, page)
		assert.Equal(t, filesReply(want), got, page)
	}
}

func TestAFileHoldsWhatItsMetadataRepeatsOnlyOnce(t *testing.T) {
	var file File
	require.True(t, file.readUsual(gjson.Parse(`{"id":"cont_a","metadata":{"contentId":"cont_a"}}`)))
	assert.Same(t, unsafe.StringData(string(file.Metadata[len(`{"contentId":"`):])), unsafe.StringData(file.ID))
}
