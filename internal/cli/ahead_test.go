package cli

import (
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

// needsOneWave holds every request back until one has come for each route, so
// the command ends in time only if it sends them all without waiting for a reply.
func (h harness) needsOneWave(routes []string, args ...string) string {
	h.t.Helper()
	var mu sync.Mutex
	missing := slices.Clone(routes)
	allCame := make(chan struct{})
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		mu.Lock()
		if at := slices.Index(missing, r.Route); at >= 0 {
			missing = slices.Delete(missing, at, at+1)
			if len(missing) == 0 {
				close(allCame)
			}
		}
		mu.Unlock()
		select {
		case <-allCame:
			return false
		case <-time.After(20 * time.Second):
			return apitest.Answer(w, http.StatusUnauthorized, `{"message":"the client waited for a reply"}`)
		}
	})
	defer h.Before(nil)
	return h.ok(args...)
}

func TestAWarmCommandSendsItsRequestBesideTheCheck(t *testing.T) {
	h := withSample(t)
	for line, routes := range map[string][]string{
		"search budget -f /Finance/2025":         {"GET /folder/info", "GET /folder/info", searchRoute},
		"search budget -f /finance -f /HR":       {"GET /folder/info", "GET /folder/infos", searchRoute},
		"search notice -f /Legal --json":         {"GET /folder/info", "GET /folder/info", searchRoute},
		"ls /Legal/Contracts":                    {"GET /folder/info", "GET /folder/infos", "POST /content/infos"},
		"read /Reports/Board/minutes-2025-01.md": {"GET /folder/info", "POST /content/infos"},
	} {
		cold := h.ok(strings.Fields(line)...)
		assert.Equal(t, cold, h.needsOneWave(routes, strings.Fields(line)...), line)
	}
}

func TestAStaleMemoryNeverGivesAnotherFoldersResults(t *testing.T) {
	h := withSample(t)
	for _, line := range []string{"search the -f /Reports/Q1 -o paths", "ls /Reports/Q1 -o paths", "stat /Reports/Q1/* -o paths"} {
		before := h.ok(strings.Fields(line)...)
		cache := os.Getenv("XDG_CACHE_HOME")
		t.Setenv("XDG_CACHE_HOME", t.TempDir()) // someone else swaps two folders
		h.ok("-c", "cd /Reports; mvdir Q1 old; mvdir Q2 Q1; mvdir old Q2")
		want := h.ok(strings.Fields(line)...)
		t.Setenv("XDG_CACHE_HOME", cache)
		require.NotEqual(t, want, before)
		assert.Equal(t, want, h.ok(strings.Fields(line)...), line)
	}
}
