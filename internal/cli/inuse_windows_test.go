package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADownloadOntoAnOpenFileSaysSoAndKeepsIt(t *testing.T) {
	h := withSample(t)
	write(t, "out/fees.md", "being edited")
	open, err := os.Open("out/fees.md")
	require.NoError(t, err)
	defer open.Close()

	_, stderr := h.exits(1, "download", "/Clients/fee-schedule.md", "out/fees.md")
	assert.Contains(t, stderr, `out\fees.md cannot be replaced: it is open in another program`)
	assert.Equal(t, "being edited", read(t, "out/fees.md"))
	left, _ := filepath.Glob("out/*")
	assert.Len(t, left, 1)
}

func TestAPatternIgnoresCaseAndSaysWhenNothingFits(t *testing.T) {
	h := withSample(t)
	write(t, "d/a.txt", "a")
	write(t, "d/SCAN.TXT", "b")
	h.ok("upload", `d\*.txt`, "/HR/New/")
	assert.Len(t, h.lines("find", "-f", "/HR/New"), 2)

	_, stderr := h.exits(1, "upload", `d\*.pdf`, "/HR/New/")
	assert.Contains(t, stderr, `d\*.pdf: no file fits this pattern`)
}
