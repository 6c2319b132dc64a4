package api

import (
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

func TestEveryPageIsRead(t *testing.T) {
	for _, count := range []int{0, 1, 100, 101, 199, 200, Reach, 12_000} {
		server, client := start(t)
		server.Fill("/A", count)
		server.Fill("/B", 3)
		files, err := client.Files(t.Context(), FileQuery{ParentID: server.AddFolder("/A").ID})
		require.NoError(t, err, count)
		assert.Len(t, files, count)
		assert.LessOrEqual(t, server.MostOpen(), MaxInFlight)
	}
}

func TestALaterPageThatFailsIsReported(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 101)
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return !strings.Contains(r.Body, `"skip":0`) && apitest.Answer(w, http.StatusInternalServerError, "")
	})
	files, err := client.Files(t.Context(), FileQuery{})
	assert.Len(t, files, 100)
	assert.ErrorContains(t, err, "1 of 101 files are missing")
}

func TestASwapThatKeepsTheCountLosesNoFile(t *testing.T) {
	server, client := start(t)
	stored := server.Fill("/A", 150)
	var once sync.Once
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if !strings.Contains(r.Body, `"skip":0`) {
			once.Do(func() {
				server.Remove(stored[0])
				server.AddFile("/A/new.txt", "")
			})
		}
		return false
	})
	files, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	listed := map[string]bool{}
	for _, f := range files {
		listed[f.ID] = true
	}
	assert.Len(t, files, 150)
	for _, f := range stored[1:] {
		assert.True(t, listed[f.ID], f.Key)
	}
}

func TestAListingThatNeverSettlesIsIncomplete(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 150)
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		server.AddFile("/A/new.txt", "")
		return false
	})
	_, err := client.Files(t.Context(), FileQuery{})
	assert.ErrorAs(t, err, new(*IncompleteError))
}

func TestRowsInAnotherOrderEachTime(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 500)
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		server.Shuffle()
		return false
	})
	files, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	assert.Len(t, files, 500)
}

func TestPartsThatDoNotAddUpAreReported(t *testing.T) {
	server, client := start(t)
	for _, f := range server.Fill("/A", Reach+5) {
		delete(f.Metadata, "contentId")
	}
	files, err := client.Files(t.Context(), FileQuery{})
	assert.Len(t, files, Reach)
	assert.ErrorContains(t, err, "5 of 10105 files are missing")
}

func TestSoftDeletedRowsCountButAreDropped(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 3)[1].DeletedAt = "2025-01-01T00:00:00Z"
	files, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	assert.Len(t, files, 2)
}
