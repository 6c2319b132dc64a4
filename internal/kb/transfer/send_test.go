package transfer

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

// lastSteps counts the requests that publish an upload's bytes.
func (f *fixture) lastSteps() (count int) {
	for _, r := range f.Requests("POST /content/upsert") {
		count += strings.Count(r.Body, "fileUrl")
	}
	return count
}

func TestAFailedPutLeavesNoEntryAndNoLastStep(t *testing.T) {
	f := withStore(t)
	f.write("old.txt", "old")
	require.NoError(t, f.upload(UploadOptions{}, "old.txt", "/P/"))
	f.write("a.txt", "content")
	f.answer("PUT", "", http.StatusForbidden, "")
	require.Error(t, f.upload(UploadOptions{}, "a.txt", "/P/"))
	require.Error(t, f.upload(UploadOptions{Metadata: map[string]api.Value{"k": `"v"`}}, "a.txt", "/P/old.txt"))
	assert.Equal(t, 1, f.lastSteps(), "only that of the first upload")
	assert.Equal(t, map[string]string{"/P/old.txt": "old"}, f.onServer())
	assert.True(t, f.entry("/P/old.txt").File.Metadata.Get("k").Absent())
}

func TestAnUploadWhoseLastReplyIsLostStays(t *testing.T) {
	f := withStore(t)
	f.write("a.txt", "text")
	f.answer("POST /content/upsert", "fileUrl", http.StatusBadGateway, "")
	require.ErrorAs(t, f.upload(UploadOptions{}, "a.txt", "/P/"), new(*api.UncertainError))
	assert.Empty(t, f.Requests("DELETE"))
}

func TestACleanUpDeletesOnlyWhatTheUploadCreated(t *testing.T) {
	for name, c := range map[string]struct {
		size, content             string
		listingIsShort, wasListed bool
		deletes                   int
	}{
		"a new, empty entry":                 {size: "0", deletes: 1},
		"a new entry without a size":         {size: "null", deletes: 1},
		"someone has uploaded meanwhile":     {size: "5"},
		"the same, listed without a size":    {size: "null", content: "bytes"},
		"the folder was not listed whole":    {size: "null", listingIsShort: true},
		"the server picked an existing file": {size: "0", wasListed: true},
	} {
		t.Run(name, func(t *testing.T) {
			f := withPlatform(t)
			id := "cont_new"
			existing := f.AddFile("/A/A.TXT", "")
			if c.wasListed {
				id = existing.ID
			}
			f.write("a.txt", "text")
			f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				switch {
				case r.Route == "POST /content/upsert":
					return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"id":%q,"writeUrl":"%s/blob","readUrl":"%[2]s/read"}`, id, f.URL))
				case r.Route == "PUT /blob":
					return apitest.Answer(w, http.StatusForbidden, "")
				case r.Route == "POST /content/info":
					return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"contentInfo":[{"id":%q,"byteSize":%s}]}`, id, c.size))
				case r.Route == "POST /content/infos" && c.listingIsShort:
					return apitest.Answer(w, http.StatusOK, `{"contentInfos":[],"totalCount":1}`)
				case strings.HasSuffix(r.Route, "/file") && c.content != "":
					return apitest.Answer(w, http.StatusOK, c.content)
				}
				return strings.HasPrefix(r.Route, "DELETE") && apitest.Answer(w, http.StatusOK, `{"id":"x"}`)
			})
			err := f.upload(UploadOptions{}, "a.txt", "/A/")
			require.Error(t, err)
			assert.Equal(t, c.deletes == 0, strings.Contains(err.Error(), "an empty entry may remain"), err)
			assert.Len(t, f.Requests("PUT"), 1)
			assert.Len(t, f.Requests("DELETE"), c.deletes)
		})
	}
}

func TestAnUploadThatChangesIsSentAgain(t *testing.T) {
	f := withStore(t)
	f.write("a.txt", "draft")
	// The file is written in place, as by a program that has it open.
	grow := sync.OnceFunc(func() { assert.NoError(t, os.WriteFile("a.txt", []byte("draft+"), 0o666)) })
	f.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.HasPrefix(r.Route, "PUT") {
			grow()
		}
		return false
	})
	require.NoError(t, f.upload(UploadOptions{}, "a.txt", "/P/"))
	assert.Equal(t, map[string]string{"/P/a.txt": "draft+"}, f.onServer())
	assert.Equal(t, 1, f.lastSteps())
}

func TestOnlyAChangedFileIsTriedAgainAndOnlyTwice(t *testing.T) {
	for failure, want := range map[error][]bool{nil: {false}, os.ErrPermission: {false}, ErrChanged: {false, true, true}} {
		synctest.Test(t, func(t *testing.T) {
			var tries []bool
			err := RetryIfChanged(t.Context(), func(isRetry bool) error {
				tries = append(tries, isRetry)
				return failure
			})
			require.ErrorIs(t, err, failure)
			assert.Equal(t, want, tries)
		})
	}
}

func TestHowWaitingForIngestionEnds(t *testing.T) {
	for name, c := range map[string]struct {
		// replies are the fields of one answer after another.
		replies       []string
		patience      time.Duration
		failure, note string
	}{
		"queued, then finished": {replies: []string{`"ingestionState":"QUEUED"`, `"ingestionState":"FINISHED"`}, patience: time.Hour},
		"failed":                {replies: []string{`"ingestionState":"FAILED_PARSING"`}, patience: time.Hour, failure: "ended in FAILED_PARSING"},
		"out of patience":       {replies: []string{`"ingestionState":"QUEUED"`}, patience: -time.Second, failure: "not ingested after"},
		"skipped": {
			replies:  []string{`"ingestionState":"QUEUED","appliedIngestionConfig":{"uniqueIngestionMode":"SKIP_INGESTION"}`},
			patience: time.Hour, note: "a.txt is skipped",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := withPlatform(t)
			f.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
				fields := c.replies[len(f.Requests(""))-1]
				return apitest.Answer(w, http.StatusOK, `[{"id":"cont_a","key":"a.txt",`+fields+`}]`)
			})
			err := AwaitIngestion(t.Context(), f.kb, "cont_a", c.patience)
			if c.failure == "" {
				require.NoError(t, err)
			} else {
				require.ErrorContains(t, err, c.failure)
			}
			assert.Contains(t, f.notes, c.note)
			assert.Len(t, f.Requests(""), len(c.replies))
		})
	}
}
