package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMaxAgeComesFromTheFlagOrElseTheSettings(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/a.txt", "")
	h.ok("find")
	h.AddFile("/A/b.txt", "")
	assert.Len(t, h.lines("find"), 1)
	t.Setenv("UNIQUE_MAX_AGE", "0")
	assert.Len(t, h.lines("find", "--max-age", "1h"), 1)
	assert.Len(t, h.lines("find"), 2)
}

func TestAProfileKeepsTheLimits(t *testing.T) {
	h := withPlatform(t)
	t.Setenv("UNIQUE_MAX_AGE", "2h")
	t.Setenv("UNIQUE_MAX_RATE", "100")
	h.ok("profile", "save", "work", "--max-rate", "60")
	assert.Contains(t, h.ok("profile", "list", "--json"), `"maxAge":"2h","maxRate":60`)
}

func TestBadLimitsAreNamed(t *testing.T) {
	h := withPlatform(t)
	for _, bad := range []string{"-1", "many"} {
		_, stderr := h.exits(exitUsage, "ls", "--max-rate="+bad)
		assert.Contains(t, stderr, "--max-rate must be")
		for _, name := range []string{"UNIQUE_MAX_AGE", "UNIQUE_MAX_RATE"} {
			t.Setenv(name, bad)
			_, stderr = h.exits(exitFailed, "find")
			assert.Contains(t, stderr, name+" must be")
			t.Setenv(name, "")
		}
	}
	assert.Empty(t, h.Requests(""))
}
