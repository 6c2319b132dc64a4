package cli

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeLitter(t *testing.T) {
	for _, path := range []string{"$RECYCLE.BIN/S-1/old.txt", "#recycle/old.txt", "sub/@eaDir/x.txt", "~WRL0001.tmp"} {
		write(t, "dir/"+path, "withdrawn")
	}
}

func TestSyncSkipsLitterAndNamesWhatWasSentBefore(t *testing.T) {
	h := synced(t)
	writeLitter(t)
	stderr := h.syncs(0, "0 new", "dir", "/P")
	assert.Contains(t, stderr, "skipped 4 hidden")
	assert.NotContains(t, stderr, "warning")
	assert.NotContains(t, h.syncs(0, "4 new", "dir", "/P", "--hidden"), "warning")

	h.ok("mv", "/P/#recycle/old.txt", "/P/sub/")
	h.ok("rmdir", "/P/#recycle")
	h.syncs(0, "0 deleted", "dir", "/P", "--delete", "--yes")
	stderr = h.syncs(0, "0 deleted", "dir", "/P", "--delete", "--yes")
	commands := regexp.MustCompile(`to delete it: unique-cli (.*)`).FindAllStringSubmatch(stderr, -1)
	require.Len(t, commands, 3, stderr)
	for _, command := range commands {
		h.ok("-c", command[1])
	}
	assert.NotContains(t, h.syncs(0, "3 unchanged", "dir", "/P"), "warning")
	assert.Len(t, h.lines("find", "-f", "/P"), 4)
}

func TestUploadWarnsOfLitterWithThePatternsThatLeaveItOut(t *testing.T) {
	h := withSample(t)
	writeLitter(t)
	write(t, "dir/a.txt", "text")
	_, stderr := h.exits(0, "upload", "-r", "dir", "/All/")
	assert.Len(t, h.lines("find", "-f", "/All"), 5)
	flags := regexp.MustCompile(`4 hidden items; (.*) leaves such`).FindStringSubmatch(stderr)
	require.NotNil(t, flags, stderr)
	h.ok("-c", "upload -r dir /Some/ "+flags[1])
	assert.Equal(t, []string{"/Some/dir/a.txt"}, h.lines("find", "-f", "/Some"))
}

func TestLocalSkipsLitter(t *testing.T) {
	h := withPlatform(t)
	writeLitter(t)
	write(t, "dir/sub/a.txt", "text")
	assert.Equal(t, []string{"/sub/a.txt"}, h.lines("--local", "dir", "find"))
}
