package cli

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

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
