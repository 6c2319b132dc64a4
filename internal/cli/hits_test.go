package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSeveralFolders(t *testing.T) {
	h := withPlatform(t)
	for _, path := range []string{"/A/a.txt", "/A/B/b.txt", "/A/B/C/c.txt", "/D/E/e.txt", "/D/other.txt", "/F/f.txt"} {
		h.AddFile(path, `{"k":"v"}`)
	}
	h.AddFolder("/Empty")
	for flags, want := range map[string][]string{
		"-f /D/E -f /A/B":              {"/A/B/b.txt", "/A/B/C/c.txt", "/D/E/e.txt"},
		"-f /A/B/C -f /A -f /A -m k=v": {"/A/a.txt", "/A/B/b.txt", "/A/B/C/c.txt"},
		"-f /A/B/C -f /A --no-recurse": {"/A/a.txt", "/A/B/C/c.txt"},
		"-f /F -f /Empty -w size>0":    {"/F/f.txt"},
		"-f / -f /F -w size>5":         {"/D/other.txt"},
	} {
		args := strings.Fields(flags)
		assert.Equal(t, want, h.lines(append([]string{"find"}, args...)...), flags)
		assert.ElementsMatch(t, want, h.lines(append([]string{"find", "txt"}, args...)...), flags)
		assert.ElementsMatch(t, want, h.lines(append([]string{"search", "txt", "-o", "paths"}, args...)...), flags)
	}
	h.exits(1, "search", "txt", "-f", "/A", "-f", "/None")
	h.exits(1, "find", "-f", "/A", "-f", "/None")
	h.exits(2, "rm", "-f", "/A", "-f", "/D")
}

func TestPageLanguageAndReranker(t *testing.T) {
	h := withSample(t)
	all := h.lines("search", "budget", "-l", "4", "-o", "jsonl")
	assert.NotContains(t, h.Requests(searchRoute)[0].Body, "page", "no key is sent that was not asked for")
	assert.Equal(t, all[2:], h.lines("search", "budget", "-l", "2", "--page", "2", "--language", "english", "--reranker", "big", "-o", "jsonl"))
	assert.Equal(t, `"english"{"deploymentName":"big"}`, h.sent(searchRoute, "language")+h.sent(searchRoute, "reranker"))
	h.exits(2, "search", "budget", "--page", "0")
}

func TestPhrasesComeFirstAndWithoutCountsAfterDropping(t *testing.T) {
	h := withPlatform(t)
	pagesOffered := 3
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		var asked api.SearchQuery
		_ = json.Unmarshal([]byte(r.Body), &asked)
		first := (min(max(asked.Page, 1), pagesOffered) - 1) * asked.Limit
		hits := []api.Hit{}
		for n := first; n < min(first+asked.Limit, 2100); n++ {
			text := map[int]string{700: "the Notice\nperiod, draft", 1500: "an overdraft", 2050: "final"}[n]
			hits = append(hits, api.Hit{ID: fmt.Sprint(n), Text: cmp.Or(text, "period of notice, Draft")})
		}
		return json.NewEncoder(w).Encode(hits) == nil
	})
	assert.Equal(t, []string{"700", "0"}, h.lines("search", `"notice period"`, "-l", "2", "-o", "ids"))
	assert.Equal(t, []string{"1", "2"}, h.lines("search", `"notice period"`, "-l", "2", "--page", "2", "-o", "ids"))
	assert.Equal(t, []string{"0", "1"}, h.lines("search", "notice period", "-l", "2", "-o", "ids"), "a shell's quotes make no phrase")
	assert.Equal(t, []string{"1500", "2050"}, h.lines("search", "x", "--without", "draft", "-o", "ids"))

	pagesOffered = 1
	_, stderr := h.exits(3, "search", "x", "--without", "draft")
	assert.Contains(t, stderr, "only the server's first 1000 could be checked")
}

func TestAMinusWordGetsAHint(t *testing.T) {
	h := withPlatform(t)
	for code, args := range [][]string{{"budget -final"}, {"budget", "-final"}, {"budget", "-draft"}} {
		_, stderr := h.exits(code, append([]string{"search"}, args...)...)
		assert.Regexp(t, "use --without (final|draft)", stderr)
	}
}

func TestAHitSaysWhereItsFileIsNow(t *testing.T) {
	h := withSample(t)
	type hit struct {
		Path     *string
		Key      string
		Order    *int
		Metadata struct{ Kind string }
	}
	first := func() hit {
		var hits []hit
		require.NoError(t, json.Unmarshal([]byte(h.ok("search", "liability", "-f", "/Legal", "--json")), &hits))
		return hits[0]
	}
	assert.Equal(t, hit{new("/Legal/Contracts/cloud-hosting-agreement.md"), "cloud-hosting-agreement.md", new(1), struct{ Kind string }{"contract"}}, first())
	assert.Equal(t, "id,chunkId,title,text,startPage,endPage,url,score,path,key,order,metadata", h.lines("search", "liability", "-o", "csv")[0])

	cache := os.Getenv("XDG_CACHE_HOME")
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	h.ok("mvdir", "/Legal/Contracts", "Signed")
	t.Setenv("XDG_CACHE_HOME", cache)
	assert.Equal(t, "/Legal/Signed/cloud-hosting-agreement.md", *first().Path, "someone else renamed the folder")

	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return r.Route != searchRoute && !strings.Contains(r.Query, "folderPath") && apitest.Answer(w, http.StatusNotImplemented, "")
	})
	assert.Nil(t, first().Path)
}

func TestAHitWithoutMetadataIsPlacedByItsFile(t *testing.T) {
	h := withPlatform(t)
	file := h.AddFile("/A/B/budget.pdf", "")
	h.answer(searchRoute, "", http.StatusOK, `[{"id":"`+file.ID+`","key":"budget.pdf : 1"},{"id":"cont_gone"}]`)
	lines := h.lines("search", "budget", "-o", "jsonl")
	assert.Contains(t, lines[0], `"path":"/A/B/budget.pdf"`)
	assert.Contains(t, lines[1], `"path":null`)
}

func TestGrepSearchesWhatAnIncompleteListingBrought(t *testing.T) {
	h := withSample(t)
	h.answer("POST /content/infos", "parentId", http.StatusOK, `{"contentInfos":[],"totalCount":5}`)
	stdout, stderr := h.exits(3, "grep", "-l", "Liability", "/Legal")
	assert.Equal(t, "/Legal/Contracts/cloud-hosting-agreement.md\n", stdout)
	assert.Contains(t, stderr, "incomplete")
}

func TestStatusSeesAnExpiryThatOnlyTheListingHas(t *testing.T) {
	h := withPlatform(t)
	folder := h.AddFolder("/A")
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		row := fmt.Sprintf(`{"id":"cont_a","key":"a.txt","ownerId":%q,"expiredAt":"2020-01-01T00:00:00Z","metadata":{"folderIdPath":"uniquepathid://%[1]s"}}`, folder.ID)
		reply := map[string]string{
			"POST /content/infos":  `{"totalCount":1,"contentInfos":[` + row + `]}`,
			"POST /content/search": `[{"id":"cont_a","ingestionState":"FINISHED","chunks":[{"text":"x"}]}]`,
		}[r.Route]
		return reply != "" && apitest.Answer(w, http.StatusOK, reply)
	})
	assert.Regexp(t, "(?i)expired", h.ok("status", "/A"))
}
