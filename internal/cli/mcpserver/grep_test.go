package mcpserver

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/testutil/apitest"
)

// serveStalling serves 40 files, and holds back the text of the 30th for as long as stalls says.
func serveStalling(t *testing.T, grepTime time.Duration, stalls func() bool) (call func(ctx context.Context, tool, arguments string) gjson.Result) {
	platform := apitest.Start()
	t.Cleanup(platform.Close)
	var ids []string
	for i := range 40 {
		file := platform.AddFile(fmt.Sprintf("/Deals/%02d.txt", i), "")
		file.Text = "a penalty"
		ids = append(ids, file.ID)
	}
	platform.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		held := strings.Contains(r.Body, `"`+ids[29]+`"`) && stalls()
		if held {
			<-r.Gone
		}
		return held
	})
	k := kb.New(api.New(platform.Settings(), api.Options{Timeout: time.Hour}), kb.Options{})
	options := Options{Open: func(context.Context, bool) (*kb.KB, error) { return k, nil }, Notes: &Notes{}, GrepTime: grepTime}
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	go func() {
		_ = Serve(t.Context(), serverIn, serverOut, options)
	}()
	session, err := mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(t.Context(), &mcp.IOTransport{Reader: clientIn, Writer: clientOut}, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() })
	return func(ctx context.Context, tool, arguments string) gjson.Result {
		reply, err := session.CallTool(ctx, &mcp.CallToolParams{Name: tool, Arguments: api.Value(arguments)})
		if err != nil {
			return gjson.Result{}
		}
		return gjson.Parse(reply.Content[0].(*mcp.TextContent).Text)
	}
}

func TestAGrepThatRunsOutOfTimeGoesOnWhereItStopped(t *testing.T) {
	var recovered atomic.Bool
	call := serveStalling(t, 2*time.Second, func() bool { return !recovered.Load() })
	var paths []string
	for offset := "0"; offset != ""; {
		result := call(t.Context(), "grep", `{"pattern":"penalty","limit":7,"offset":`+offset+`}`)
		for _, path := range result.Get("results.#.path").Array() {
			paths = append(paths, path.Str)
		}
		offset = result.Get("nextOffset").Raw
		if result.Get("incomplete").Bool() {
			assert.Contains(t, result.Get("notes.0").Str, "the time ran out: repeat the call with offset "+offset)
			recovered.Store(true)
		}
	}
	assert.True(t, recovered.Load())
	assert.Len(t, paths, 40)
	assert.IsIncreasing(t, paths)
}

func TestOtherCallsDoNotWaitForAGrep(t *testing.T) {
	stalled := make(chan struct{})
	signal := sync.OnceFunc(func() { close(stalled) })
	call := serveStalling(t, time.Hour, func() bool {
		signal()
		return true
	})
	ctx, giveUp := context.WithCancel(t.Context())
	var grepping sync.WaitGroup
	grepping.Go(func() { call(ctx, "grep", `{"pattern":"penalty"}`) })
	<-stalled
	assert.EqualValues(t, 40, call(t.Context(), "list", `{"folder":"/Deals"}`).Get("total").Int())
	giveUp()
	grepping.Wait()
}
