package cli

import (
	"io"
	"net/http"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/cli/viewer"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/testutil/standin"
	"unique-cli/internal/uql"
)

func TestThePromptsHelpFitsOneScreenWithRoomToGrow(t *testing.T) {
	root := NewRoot()
	addCompletionCommand(root)
	shown := help.Overview(root)
	lines := strings.Split(shown, "\n")
	assert.LessOrEqual(t, len(lines), 22, "two of the 24 lines are prompts")
	for _, line := range lines {
		assert.Less(t, len([]rune(line)), 80, line)
	}
	assert.Contains(t, lines[1], "search")
	assert.Subset(t, strings.Fields(strings.ReplaceAll(shown, ",", "")), help.Subcommands(root))
}

func TestSortingKeepsTiesInOrderAndUnknownValuesLast(t *testing.T) {
	sorted := func(order listingOrder) (names string) {
		entries := []entry.Entry{
			{File: &api.File{Key: "a"}},
			{File: &api.File{Key: "b", ByteSize: new(int64(0)), UpdatedAt: "2025-01-01T09:00:00Z"}},
			{File: &api.File{Key: "c", ByteSize: new(int64(7)), UpdatedAt: "2025-01-01T10:00:00+02:00"}},
			{File: &api.File{Key: "d", ByteSize: new(int64(7)), UpdatedAt: "2025-01-01T09:00:00.5Z"}},
		}
		sortRows(order, entries, entryRow)
		for _, e := range entries {
			names += e.Name()
		}
		return names
	}
	size := output.NewColumn(uql.Subject{Field: uql.Size})
	updated := output.NewColumn(uql.Subject{Field: uql.Updated})
	assert.Equal(t, "dcba", sorted(listingOrder{reverse: true}))
	assert.Equal(t, "cdba", sorted(listingOrder{by: &size, habit: true}))
	assert.Equal(t, "bdca", sorted(listingOrder{by: &size, habit: true, reverse: true}))
	assert.Equal(t, "dbca", sorted(listingOrder{by: &updated, habit: true}))
	assert.Equal(t, "cbda", sorted(listingOrder{by: &updated, habit: true, reverse: true}))
}

func TestStatShowsDescriptionURLAndExpiry(t *testing.T) {
	h := withPlatform(t)
	h.answer("content/info", "", 200, `{"contentInfo":[{"id":"cont_abcdefghijklmnopqrstuvwx","key":"a.md",
		"description":"two\nlines","url":"https://example.com/a","expiresAt":"2030-01-02T03:04:05Z","expiredAt":null}]}`)
	const id = "cont_abcdefghijklmnopqrstuvwx"
	assert.Regexp(t, `Expires: +2030-01-02 03:04\nURL: +https://example.com/a\nDescription: +two\\nlines\n`, h.ok("stat", id))
	assert.Contains(t, h.ok("stat", id, "--json"),
		`,"description":"two\nlines","url":"https://example.com/a","expiresAt":"2030-01-02T03:04:05Z","expiredAt":null,"ingestionMode":null}`)
}

func TestCatSendsOnlyTextToATerminal(t *testing.T) {
	h := withSample(t)
	const hostile = "a\x1b]0;title\x07\u009bb\r\nc"
	write(t, "escape.txt", hostile)
	write(t, "wide.txt", "\xff\xfeh\x00i\x00")
	write(t, "binary.txt", strings.Repeat("\x00\x01\x02\x03\x00\x00\x00", 2000))
	h.ok("upload", "escape.txt", "wide.txt", "/HR")
	h.exits(0, "upload", "binary.txt", "/HR")
	assert.Equal(t, hostile, h.ok("cat", "/HR/escape.txt"))

	var screen strings.Builder
	var notes strings.Builder
	console := output.NewConsole(&notes, widthOf(io.Discard))
	out := output.NewPrinter(&screen, console, output.Options{Format: output.Text, Terminal: true})
	pick := &picker{src: (&source.Keeper{Console: console}).NewOpener(&source.Flags{Timeout: api.DefaultTimeout}), in: &input{}, out: out}
	cmd := &cobra.Command{}
	cmd.SetContext(t.Context())
	require.Error(t, runCat(cmd, pick, out, false, &catOptions{}, []string{"/HR/escape.txt", "/HR/binary.txt", "/HR/wide.txt"}))
	require.NoError(t, out.Close())
	assert.Equal(t, `a\x1b]0;title\x07\u009bb`+"\nc\nhi\n", screen.String())
	assert.Contains(t, notes.String(), "is not plain text")
}

func TestCacheClearDeletesOpenedCopies(t *testing.T) {
	h := withSample(t)
	t.Setenv(viewer.Variable, "echo") // a viewer has one second to be heard, which a small program is sure to make
	if runtime.GOOS == "windows" {
		t.Setenv(viewer.Variable, standin.Command(t, "echo"))
	}
	path := h.lines("open", "/Finance/2025/budget-2025.md")[0]
	assert.Equal(t, "budget-2025.md", filepath.Base(path))
	assert.FileExists(t, path)
	assert.Equal(t, "[]\n", h.ok("cache", "status", "--json"))
	h.ok("cache", "clear")
	assert.NoFileExists(t, path)
}

func TestACommandPrintsEachNoteOnce(t *testing.T) {
	_, stderr := withSample(t).exits(0, "-c", "find -m a=b; grep x --in %* --in %*; du --in %* --in %*")
	assert.Equal(t, 2, strings.Count(stderr, "%* stands for no file"), stderr)

	h := withPlatform(t)
	h.answer("", "", http.StatusUnauthorized, `{}`)
	_, stderr = h.exits(4, "stat", "a", "b")
	assert.Equal(t, 1, strings.Count(stderr, "Check UNIQUE_API_KEY"), stderr)
}
