package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

// largestToolResult is the size that the manual promises.
const largestToolResult = 40 << 10

type toolArguments map[string]any

type toolRow struct {
	Path, ID, Text, Type, Key, Value, Where, Link string
	StartPage, Count, Files                       int
	Metadata                                      map[string]string
	Guess, Continues                              bool
}

type toolResult struct {
	Results               []toolRow
	Total, NextOffset     int
	Truncated, Incomplete bool
	Notes                 []string
}

func (r toolResult) notes() string { return strings.Join(r.Notes, "\n") }

type mcpClient struct {
	*mcp.ClientSession
	t *testing.T
}

// connect also checks, at the end of the test, that the server leaves cleanly when its input ends.
func connect(t *testing.T, cmd *exec.Cmd) mcpClient {
	t.Helper()
	session, err := mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(t.Context(), &mcp.CommandTransport{Command: cmd}, nil)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, session.Close()) })
	return mcpClient{session, t}
}

func connectToPlatform(t *testing.T) (mcpClient, *apitest.Server) { return connectIn(t, t.TempDir()) }

func connectIn(t *testing.T, dir string) (mcpClient, *apitest.Server) {
	t.Helper()
	platform := apitest.Start()
	t.Cleanup(platform.Close)
	s := platform.Settings()
	cmd := program(dir, "mcp-server")
	cmd.Env = append(cmd.Env, "UNIQUE_API_BASE="+s.Base, "UNIQUE_API_KEY="+s.Key, "UNIQUE_APP_ID="+s.AppID,
		"UNIQUE_USER_ID="+s.UserID, "UNIQUE_COMPANY_ID="+s.CompanyID, "UNIQUE_WEB_URL=https://app.example")
	return connect(t, cmd), platform
}

func (c mcpClient) reply(tool string, arguments toolArguments) (*mcp.CallToolResult, string) {
	c.t.Helper()
	reply, err := c.CallTool(c.t.Context(), &mcp.CallToolParams{Name: tool, Arguments: arguments})
	require.NoError(c.t, err)
	require.Len(c.t, reply.Content, 1)
	text := reply.Content[0].(*mcp.TextContent).Text
	require.Less(c.t, len(text), largestToolResult)
	return reply, text
}

func (c mcpClient) call(tool string, arguments toolArguments) (result toolResult) {
	c.t.Helper()
	reply, text := c.reply(tool, arguments)
	require.False(c.t, reply.IsError, text)
	structured, err := json.Marshal(reply.StructuredContent)
	require.NoError(c.t, err)
	require.JSONEq(c.t, text, string(structured))
	require.NoError(c.t, json.Unmarshal(structured, &result))
	return result
}

// all follows nextOffset to the end.
func (c mcpClient) all(tool string, arguments toolArguments) (rows []toolRow) {
	c.t.Helper()
	for {
		result := c.call(tool, arguments)
		rows = append(rows, result.Results...)
		if result.NextOffset == 0 {
			return rows
		}
		require.True(c.t, result.Truncated)
		require.NotEmpty(c.t, result.Results)
		require.Contains(c.t, result.notes(), fmt.Sprint("offset ", len(rows)))
		arguments["offset"] = result.NextOffset
	}
}

func TestMCPToolsOnTheSample(t *testing.T) {
	const budget = "/Finance/2025/budget-2025.md"
	c := connect(t, program(t.TempDir(), "--demo", "mcp-server"))
	listed, err := c.ListTools(t.Context(), nil)
	require.NoError(t, err)
	var names []string
	for _, tool := range listed.Tools {
		names = append(names, tool.Name)
		assert.True(t, tool.Annotations.ReadOnlyHint, tool.Name)
	}
	assert.ElementsMatch(t, []string{"search", "grep", "find", "list", "tree", "read", "metadata"}, names)

	hit := c.call("search", toolArguments{"query": "budget", "folder": "/Finance", "where": `meta.year = "2025"`}).Results[0]
	assert.Equal(t, budget, hit.Path)
	assert.Equal(t, budget, c.call("read", toolArguments{"target": hit.ID}).Results[0].Path)
	assert.Equal(t, "/Finance/2023", c.call("list", toolArguments{"folder": "/Finance", "where": ""}).Results[0].Path)
	top := c.call("tree", toolArguments{"depth": 1}).Results[0]
	assert.Equal(t, toolRow{Path: "/Clients", ID: top.ID, Type: "folder", Files: 3}, top)

	match := c.call("find", toolArguments{"query": "budget 2025"}).Results[0]
	assert.Equal(t, toolRow{Path: budget, ID: hit.ID, Type: "file"}, match)
	match.Guess = true
	assert.Equal(t, match, c.call("find", toolArguments{"query": "bdgt 2025"}).Results[0])

	for _, key := range c.all("metadata", toolArguments{}) {
		assert.Equal(t, key.Count, c.call("find", toolArguments{"where": key.Where}).Total, key.Where)
		value := c.call("metadata", toolArguments{"key": key.Key}).Results[0]
		if !strings.HasPrefix(value.Value, "{") { // no equality takes an object
			assert.Equal(t, value.Count, c.call("find", toolArguments{"where": value.Where}).Total, value.Value)
		}
	}
}

func TestMCPOffsetsGiveEachResultOnce(t *testing.T) {
	c := connect(t, program(t.TempDir(), "--demo", "mcp-server"))
	for tool, arguments := range map[string]toolArguments{
		"search": {"query": "budget"}, "grep": {"pattern": "budget"}, "find": {"query": "2025"}, "list": {"folder": "/Finance"},
		"tree": {}, "read": {"target": "/Reports/annual-report-2024.md"}, "metadata": {},
	} {
		arguments["limit"] = 1000
		whole := c.call(tool, arguments)
		require.False(t, whole.Truncated, tool)
		require.Greater(t, len(whole.Results), 1, tool)
		arguments["limit"] = 1
		assert.Equal(t, whole.Results, c.all(tool, arguments), tool)
	}
}

func TestMCPMistakesAreToolErrors(t *testing.T) {
	c := connect(t, program(t.TempDir(), "--demo", "mcp-server"))
	huge := strings.Repeat("x", 1<<20)
	for _, test := range []struct {
		tool      string
		arguments toolArguments
		want      string
	}{
		{"list", toolArguments{"folder": "/Finanse"}, `did you mean "Finance"?`},
		{"tree", toolArguments{"where": "size >"}, "^"},
		{"search", toolArguments{}, "query"},
		{"search", toolArguments{"query": " "}, "query is empty"},
		{"search", toolArguments{"query": "x", "offset": -1}, "offset"},
		{"search", toolArguments{"query": "x", "limit": huge}, "limit"},
		{"list", toolArguments{"path": "/Finance"}, "path"},
		{"search", toolArguments{"query": "x", "folders": []string{"/HR"}}, `"folders" is no argument`},
		{"grep", toolArguments{"pattern": "x", "fileIds": []string{}}, `"fileIds" is no argument`},
		{"find", toolArguments{"refresh": "maybe"}, "refresh must be true or false"},
		{"find", toolArguments{"in": []any{toolArguments{}}}, "in must be a list of texts"},
		{"find", toolArguments{"in": "/Nowhere"}, "Nowhere"},
		{"grep", toolArguments{"pattern": "("}, "fixed takes a pattern as plain text"},
		{"read", toolArguments{"target": "/Finance"}, "it is a folder"},
		{"read", toolArguments{"target": "/Finance/2025/*"}, "/Finance/2025/budget-2025.md"},
		{"read", toolArguments{"target": "x", "pages": "5-2"}, "pages must be"},
		{"read", toolArguments{"target": "x", "pages": 0}, "pages must be"},
	} {
		reply, text := c.reply(test.tool, test.arguments)
		assert.True(t, reply.IsError, text)
		assert.Contains(t, text, test.want)
	}
}

func TestMCPResultsAreBounded(t *testing.T) {
	c, platform := connectToPlatform(t)
	page := strings.Repeat("é<\x01\"", 20_000) + " needle " + strings.Repeat("z", 50_000)
	huge := platform.AddFile("/Huge/"+strings.Repeat("<", 50_000), `{"note":"`+strings.Repeat("&", 50_000)+`"}`)
	huge.Text = "first\f" + page + "\flast"
	platform.Fill("/Many", 1100)

	var text strings.Builder
	for _, piece := range c.all("read", toolArguments{"target": huge.ID, "pages": 2}) {
		text.WriteString(piece.Text)
		assert.Equal(t, text.Len() < len(page), piece.Continues)
	}
	assert.Equal(t, page, text.String())
	assert.Equal(t, "last", c.call("read", toolArguments{"target": huge.ID, "pages": "3-"}).Results[0].Text)
	assert.Contains(t, c.call("read", toolArguments{"target": huge.ID, "pages": "7-9"}).notes(), "ends on page 3")

	line := c.call("grep", toolArguments{"pattern": "needle", "folder": "/Huge"}).Results[0]
	assert.Contains(t, line.Text, "needle")
	assert.Equal(t, 2, line.StartPage)
	for tool, arguments := range map[string]toolArguments{
		"search": {"query": "needle"}, "grep": {"pattern": "needle"}, "find": {}, "list": {}, "tree": {}, "metadata": {"key": "note"},
	} {
		arguments["folder"] = "/Huge"
		result := c.call(tool, arguments)
		assert.True(t, result.Truncated, tool)
		assert.Contains(t, result.notes(), "shortened", tool)
	}

	assert.Len(t, c.all("list", toolArguments{"folder": "/Many", "limit": 1000}), 1100)
	assert.Contains(t, c.call("search", toolArguments{"query": "file", "offset": 995}).notes(), "ends after 1000 hits")
}

func TestMCPSaysWhatIsMissing(t *testing.T) {
	c, platform := connectToPlatform(t)
	platform.AddFile("/Deals/offer.txt", `{"amount":"250"}`)
	failed := platform.AddFile("/Deals/scan.pdf", "")
	failed.Text = ""
	failed.State = "FAILED_PARSING"

	found := c.call("grep", toolArguments{"pattern": "offer"})
	assert.Len(t, found.Results, 1)
	assert.True(t, found.Incomplete)
	assert.Contains(t, found.notes(), "/Deals/scan.pdf")
	reply, text := c.reply("read", toolArguments{"target": failed.ID})
	assert.True(t, reply.IsError)
	assert.Contains(t, text, "FAILED_PARSING")
	assert.Contains(t, c.call("find", toolArguments{"where": "meta.amount > 100"}).notes(), "meta.amount is text")

	platform.Fill("/Many", 250)
	var listings atomic.Int32
	platform.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		isLaterPage := r.Route == "POST /content/infos" && listings.Add(1) > 1
		return isLaterPage && apitest.Answer(w, http.StatusBadRequest, `{"message":"broken page"}`)
	})
	short := c.call("list", toolArguments{"folder": "/Many"})
	assert.True(t, short.Incomplete)
	assert.Contains(t, short.notes(), "broken page")
}

func TestMCPCallsCanBeCancelledAndOverlap(t *testing.T) {
	c, platform := connectToPlatform(t)
	platform.Fill("/Deals", 3)
	ctx, cancel := context.WithCancel(t.Context())
	released := make(chan struct{})
	defer close(released)
	platform.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if r.Route == "POST /search/search" {
			cancel()
			<-released
		}
		return false
	})
	_, err := c.CallTool(ctx, &mcp.CallToolParams{Name: "search", Arguments: toolArguments{"query": "file"}})
	require.ErrorIs(t, err, context.Canceled)

	// The platform never answers the search, so these get their turns only if it was given up.
	var calls sync.WaitGroup
	for range 8 {
		calls.Go(func() { assert.Len(t, c.call("list", toolArguments{"folder": "/Deals"}).Results, 3) })
	}
	calls.Wait()
}

func TestMCPSeesADirectoryAsItIsNow(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "broken.docx"), []byte("no archive"), 0o600))
	c := connect(t, program(t.TempDir(), "--local", dir, "mcp-server"))
	assert.Empty(t, c.call("search", toolArguments{"query": "lease"}).Results)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "new.txt"), []byte("the lease ends"), 0o600))
	found := c.call("search", toolArguments{"query": "lease"})
	require.Len(t, found.Results, 1)
	assert.Equal(t, "/new.txt", found.Results[0].Path)
	assert.Contains(t, found.notes(), "broken.docx")
}

func TestMCPKeepsToTheScope(t *testing.T) {
	dir := t.TempDir()
	c, platform := connectIn(t, dir)
	platform.AddFile("/In/offer.txt", `{"kind":"offer"}`)
	outside := platform.AddFile("/Secret/secret offer.txt", `{"secret":"1"}`)
	assert.Len(t, c.call("find", toolArguments{"query": "offer"}).Results, 2)

	// The platform hands the running server its next task.
	require.NoError(t, os.WriteFile(filepath.Join(dir, ".unique-search.json"), []byte(`{"scopeIds":["`+platform.AddFolder("/In").ID+`"]}`), 0o600))
	for tool, arguments := range map[string]toolArguments{
		"search": {"query": "offer"}, "find": {"query": "offer"}, "grep": {"pattern": "offer"}, "list": {}, "tree": {}, "metadata": {},
	} {
		assert.NotEmpty(t, c.call(tool, arguments).Results, tool)
		_, text := c.reply(tool, arguments)
		assert.NotContains(t, strings.ToLower(text), "secret", tool)
	}
	reply, text := c.reply("read", toolArguments{"target": outside.ID})
	assert.True(t, reply.IsError)
	assert.Contains(t, text, "permission denied")
}

func TestMCPSchemasUseOnlyThePlainestWords(t *testing.T) {
	listed, err := connect(t, program(t.TempDir(), "--demo", "mcp-server")).ListTools(t.Context(), nil)
	require.NoError(t, err)
	var check func(schema any)
	check = func(schema any) {
		fields := schema.(map[string]any)
		assert.IsType(t, "", fields["type"])
		for word, value := range fields {
			assert.Contains(t, []string{"type", "description", "properties", "required", "items"}, word)
			switch word {
			case "items":
				check(value)
			case "properties":
				for _, property := range value.(map[string]any) {
					check(property)
				}
			}
		}
	}
	for _, tool := range listed.Tools {
		check(tool.InputSchema)
		check(tool.OutputSchema)
	}
}

func TestMCPTakesArgumentsAsMeant(t *testing.T) {
	c := connect(t, program(t.TempDir(), "--demo", "mcp-server"))
	for _, test := range []struct {
		tool        string
		sent, meant toolArguments
	}{
		{"find", toolArguments{"limit": "2", "refresh": "true", "offset": "1.0"}, toolArguments{"limit": 2, "offset": 1}},
		{"find", toolArguments{"limit": 0, "folder": nil, "in": nil, "offset": "", "folders": nil}, toolArguments{}},
		{"find", toolArguments{"query": 2025, "limit": 1e30}, toolArguments{"query": "2025", "limit": 1000}},
		{"find", toolArguments{"in": `["/HR", "/Legal"]`}, toolArguments{"in": []string{"/HR", "/Legal"}}},
		{"grep", toolArguments{"pattern": "BUDGET", "ignore_case": "True"}, toolArguments{"pattern": "BUDGET", "ignoreCase": true}},
	} {
		meant := c.call(test.tool, test.meant)
		require.NotEmpty(t, meant.Results)
		assert.Equal(t, meant, c.call(test.tool, test.sent), test.sent)
	}
	extra := c.call("list", toolArguments{"sessionId": "7", "toolCallId": "8", "chatInput": "hello"})
	assert.NotEmpty(t, extra.Results)
	assert.Contains(t, extra.notes(), `ignored: "sessionId"`)
	for _, tool := range []string{"find", "search"} {
		assert.Contains(t, c.call(tool, toolArguments{"query": "budget", "offset": 1e30}).notes(), "past the end")
	}
}

func TestMCPKeepsToAListAndGivesLinksAndMetadata(t *testing.T) {
	c, platform := connectToPlatform(t)
	offer := platform.AddFile("/Deals/offer.txt", `{"expiry":"2031-01-31"}`)
	platform.AddFile("/Deals/other offer.txt", `{"other":"1"}`)
	link := "https://app.example/knowledge-upload/" + offer.OwnerID + "?file=" + offer.ID
	assert.Equal(t, link, c.call("read", toolArguments{"target": offer.ID}).Results[0].Link)
	for tool, arguments := range map[string]toolArguments{
		"search": {"query": "offer"}, "find": {"query": "offer"}, "grep": {"pattern": "offer"}, "list": {}, "tree": {"folder": "/Deals"}, "metadata": {"key": "other"},
	} {
		for _, empty := range []any{[]string{}, []string{" "}, "", "[]"} {
			arguments["in"] = empty
			none := c.call(tool, arguments)
			assert.Empty(t, none.Results, tool)
			assert.Contains(t, none.notes(), "empty list", tool)
		}
		arguments["in"] = []string{offer.ID}
		rows := c.call(tool, arguments).Results
		if tool == "metadata" {
			assert.Empty(t, rows)
			continue
		}
		require.Len(t, rows, 1, tool)
		assert.Equal(t, link, rows[0].Link, tool)
		arguments["in"] = []string{"/Deals/offer.txt", "/Deals/gone.txt"}
		assert.True(t, c.call(tool, arguments).Incomplete, tool)
		if tool != "grep" && tool != "tree" {
			arguments["metadataKeys"] = []string{"expiry", "Expiry"}
			shown := c.call(tool, arguments)
			assert.Equal(t, map[string]string{"expiry": "2031-01-31"}, shown.Results[0].Metadata, tool)
			assert.Contains(t, shown.notes(), `a value for "Expiry"`, tool)
		}
	}
}

func TestMCPReadsAFileThatIsNotIndexed(t *testing.T) {
	c, platform := connectToPlatform(t)
	ledger := platform.AddFile("/Deals/ledger.csv", "")
	ledger.Text = ""
	ledger.MimeType = "text/csv"
	ledger.ByteSize = 20
	platform.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return r.Route == "GET /content/"+ledger.ID+"/file" && apitest.Answer(w, http.StatusOK, "payee,sum\nAlder,250\n")
	})
	assert.Contains(t, c.call("grep", toolArguments{"pattern": "Alder"}).notes(), "/Deals/ledger.csv")
	read := c.call("read", toolArguments{"target": ledger.ID})
	assert.Contains(t, read.Results[0].Text, "Alder")
	assert.Contains(t, read.notes(), "read from the file itself")
}
