package cli

import (
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

func TestAQuietSyncSaysNothingOfWaiting(t *testing.T) {
	h := withSample(t)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("text"), 0o600))
	var limited atomic.Bool
	h.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		if limited.Swap(true) {
			return false
		}
		w.Header().Set("Retry-After", "3")
		return apitest.Answer(w, http.StatusTooManyRequests, "{}")
	})
	stdout, stderr := h.exits(0, "sync", "--quiet", dir, "/Legal/New")
	assert.Empty(t, stdout+stderr)
}
