package api

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"unique-cli/internal/testutil/apitest"
)

// rows gives count rows as JSON, with ids that are numbered from first.
func rows(prefix string, first, count int) string {
	list := make([]string, count)
	for i := range list {
		list[i] = fmt.Sprintf(`{"id":"%s%d"}`, prefix, first+i)
	}
	return "[" + strings.Join(list, ",") + "]"
}

func noTotal(int) any { return nil }

func TestAListingWithoutAUsableCountIsReadWhole(t *testing.T) {
	for _, total := range []any{nil, -5, 0} {
		for _, count := range []int{0, 1, 2, 99, 100, 101, 199, 250} {
			server, client := start(t)
			server.MisstateTotals(func(int) any { return total })
			server.Fill("/A", count)
			for i := range count {
				server.AddFolder(fmt.Sprint("/B/", i))
			}
			files, err := client.Files(t.Context(), FileQuery{})
			require.NoError(t, err)
			assert.Len(t, files, count)
			folders, err := client.Folders(t.Context(), server.AddFolder("/B").ID)
			require.NoError(t, err)
			assert.Len(t, folders, count)
			_, counted, err := client.SomeFiles(t.Context(), FileQuery{})
			require.NoError(t, err)
			assert.Equal(t, count, counted)
		}
	}
}

func TestAnUncountedListingPastTheLimitOnSkip(t *testing.T) {
	server, client := start(t)
	server.MisstateTotals(noTotal)
	stored := server.Fill("/A", Reach+5)
	files, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	assert.Len(t, files, Reach+5)

	delete(stored[7].Metadata, "contentId")
	server.AddFile("/A/new.txt", "")
	_, err = client.Files(t.Context(), FileQuery{})
	require.ErrorContains(t, err, "files may be missing", "the parts miss a file, so they may miss others")

	for i := range Reach + 5 {
		server.AddFolder(fmt.Sprint("/", i))
	}
	folders, err := client.Folders(t.Context(), "")
	assert.Len(t, folders, Reach)
	assert.ErrorContains(t, err, "folders may be missing")
}

func TestAnUncountedListingNoticesAShift(t *testing.T) {
	for _, count := range []int{100, 150} {
		server, client := start(t)
		server.MisstateTotals(noTotal)
		stored := server.Fill("/A", count)
		var once sync.Once
		server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
			if !strings.Contains(r.Body, `"skip":0`) {
				once.Do(func() {
					server.Remove(stored[0])
					server.Remove(stored[1])
				})
			}
			return false
		})
		files, err := client.Files(t.Context(), FileQuery{})
		require.NoError(t, err)
		assert.Len(t, files, count-2)
	}
}

func TestSmallPagesAreReadToTheEnd(t *testing.T) {
	for _, total := range []string{"2000", "null"} {
		for _, size := range []int{1, 50} {
			server, client := start(t)
			server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				skip := int(gjson.Get(r.Body, "skip").Int())
				return apitest.Answer(w, http.StatusOK, `{"totalCount":`+total+`,"contentInfos":`+rows("cont_", skip, min(size, 2000-skip))+`}`)
			})
			files, err := client.Files(t.Context(), FileQuery{})
			require.NoError(t, err)
			assert.Len(t, files, 2000)
		}
	}
}

func TestTheSamePageForEver(t *testing.T) {
	for _, total := range []string{"5000", "20000", "1e30", "-1", "null"} {
		for _, size := range []int{1, 100} {
			server, client := start(t)
			page := rows("cont_", 0, size)
			server.Before(always(http.StatusOK, `{"totalCount":`+total+`,"contentInfos":`+page+`,"folderInfos":`+page+`}`))
			files, err := client.Files(t.Context(), FileQuery{})
			require.ErrorAs(t, err, new(*IncompleteError), total)
			assert.Len(t, files, size)
			_, err = client.Folders(t.Context(), "")
			require.ErrorAs(t, err, new(*IncompleteError), total)
			assert.Less(t, len(server.Requests("")), 300, total)
		}
	}
}

func TestACountThatIgnoresTheFilter(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 12_000)
	server.MisstateTotals(func(int) any { return 12_000 })
	files, err := client.Files(t.Context(), FileQuery{})
	require.ErrorAs(t, err, new(*IncompleteError))
	assert.Len(t, files, Reach)
	assert.Less(t, len(server.Requests("")), 200)
}

func TestOnlyNewFilesEarnRequests(t *testing.T) {
	server, client := start(t)
	// These ids fit every part that starts with a, so each level of the split looks sound.
	page := rows("cont_"+strings.Repeat("a", 50), 0, 100)
	var total atomic.Int64
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"totalCount":%d,"contentInfos":%s}`, 20_000+total.Add(1)%997, page))
	})
	_, err := client.Files(t.Context(), FileQuery{})
	require.ErrorContains(t, err, "keeps promising")
	assert.LessOrEqual(t, len(server.Requests("")), freeRequests+requestsPerUsefulPage)
}

func TestVersionsThatNeverEnd(t *testing.T) {
	var made atomic.Int64
	for _, page := range []func() string{
		func() string { return rows("v", 0, 100) },
		func() string { return rows("v", 100*int(made.Add(1)), 100) },
		func() string { return `{"totalCount":1000000,"data":` + rows("v", int(made.Add(1)), 1) + `}` },
	} {
		server, client := start(t)
		server.Before(func(w http.ResponseWriter, _ apitest.Request) bool { return apitest.Answer(w, http.StatusOK, page()) })
		_, _, err := client.Versions(t.Context(), "cont_a", 0, 0)
		require.ErrorAs(t, err, new(*IncompleteError))
		assert.LessOrEqual(t, len(server.Requests("")), maxVersionPages)
	}
}

func TestAnEndlessReplyIsReadOnce(t *testing.T) {
	server, client := start(t)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool { return apitest.AnswerForEver(w) })
	_, err := client.Folders(t.Context(), "")
	require.ErrorContains(t, err, "larger than the limit")
	assert.Len(t, server.Requests(""), 1)
}

func TestAnHourIsTooLongToWait(t *testing.T) {
	server, client := start(t)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		w.Header().Set("Retry-After", "3600")
		return apitest.Answer(w, http.StatusTooManyRequests, "")
	})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	client.options.Waiting = func(string) { cancel() }
	_, err := client.Folders(ctx, "")
	assert.Equal(t, http.StatusTooManyRequests, StatusOf(err))
}

func TestCredentialsRefusedOnALaterPageAreNoPartialResult(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 101)
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return !strings.Contains(r.Body, `"skip":0`) && apitest.Answer(w, http.StatusUnauthorized, "")
	})
	_, err := client.Files(t.Context(), FileQuery{})
	assert.False(t, Usable(err))
}

func TestAnUncountedSplitNeedsEveryPart(t *testing.T) {
	server, client := start(t)
	server.MisstateTotals(noTotal)
	// The files past the limit on skip are all in the one part that the server refuses.
	for i, file := range server.Fill("/A", Reach+5) {
		part := "cont_a"
		if i < Reach {
			part = "cont_" + string("bcd"[i%3])
		}
		file.ID = fmt.Sprint(part, i)
		file.Metadata["contentId"] = file.ID
	}
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Body, `"cont_a"`) && apitest.Answer(w, http.StatusBadRequest, "")
	})
	files, err := client.Files(t.Context(), FileQuery{})
	require.ErrorAs(t, err, new(*IncompleteError))
	assert.Len(t, files, Reach)
}

func TestIDsThatShareALongStartAreStillSplit(t *testing.T) {
	server, client := start(t)
	for i, file := range server.Fill("/A", Reach+5) {
		file.ID = fmt.Sprintf("cont_%024d", i)
		file.Metadata["contentId"] = file.ID
	}
	files, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	assert.Len(t, files, Reach+5)
}
