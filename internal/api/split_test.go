package api

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

// everyHundredth makes a change before request number first, and before every hundredth after it.
func everyHundredth(server *apitest.Server, first int, change func(number int)) {
	var requests atomic.Int64
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		if n := int(requests.Add(1)); n%100 == first {
			change(n / 100)
		}
		return false
	})
}

func TestASplitListingIsWholeWhileFilesComeAndGo(t *testing.T) {
	const removable = 20
	for _, c := range []struct {
		first            int
		uploads, deletes bool
	}{{0, true, false}, {30, true, false}, {2, false, true}, {30, true, true}} {
		server, client := start(t)
		stored := server.Fill("/A", 15_000)
		everyHundredth(server, c.first, func(number int) {
			if c.uploads {
				server.AddFile(fmt.Sprint("/A/new-", number), "")
			}
			if c.deletes {
				server.Remove(stored[number%removable])
			}
		})
		files, err := client.Files(t.Context(), FileQuery{})
		require.NoError(t, err, c)
		listed := map[string]bool{}
		for _, f := range files {
			listed[f.ID] = true
		}
		for _, f := range stored[removable:] {
			require.True(t, listed[f.ID], c)
		}
		assert.Less(t, len(server.Requests("")), 300, c)
	}
}

func TestAnUploadDoesNotStandInForAFileThatNoPartFinds(t *testing.T) {
	for name, c := range map[string]struct {
		hide func(*apitest.File)
		// uploadAt is 2 for an upload while the parts are counted, and 50 while they are read.
		uploadAt int
	}{
		"no contentId":    {func(f *apitest.File) { delete(f.Metadata, "contentId") }, 2},
		"a strange stamp": {func(f *apitest.File) { f.Metadata["contentId"] = "other" }, 50},
	} {
		server, client := start(t)
		hidden := server.Fill("/A", Reach+5)[Reach+2]
		c.hide(hidden)
		everyHundredth(server, c.uploadAt, func(number int) { server.Upload(fmt.Sprint("/A/new-", number)) })
		files, err := client.Files(t.Context(), FileQuery{})
		if !slices.ContainsFunc(files, func(f *File) bool { return f.ID == hidden.ID }) {
			require.ErrorAs(t, err, new(*IncompleteError), name)
		}
	}
}

func TestAQuietSplitListingMakesNoRequestToCheckItself(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", Reach+5)
	_, err := client.Files(t.Context(), FileQuery{})
	require.NoError(t, err)
	besideParts := slices.DeleteFunc(server.Requests(""), func(r apitest.Request) bool { return strings.Contains(r.Body, FilePrefix) })
	assert.Len(t, besideParts, 1)
}

func TestASwapWhileThePartsAreCountedHidesNoUnstampedFile(t *testing.T) {
	server, client := start(t)
	stored := server.Fill("/A", Reach+5)
	unstamped := stored[Reach+2]
	delete(unstamped.Metadata, "contentId")
	// The parts count both the new file and the old one, and the whole only ever one of them.
	var requests, ofTheWhole atomic.Int64
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if requests.Add(1) == 2 {
			server.Upload("/A/new.txt")
		}
		if !strings.Contains(r.Body, "contentId") && ofTheWhole.Add(1) == 2 {
			server.Remove(stored[0])
		}
		return false
	})
	files, _ := client.Files(t.Context(), FileQuery{})
	assert.True(t, slices.ContainsFunc(files, func(f *File) bool { return f.ID == unstamped.ID }))
}
