package shell

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARedirectionKeepsEveryByte(t *testing.T) {
	t.Chdir(t.TempDir())
	content := "\x00\x1a\xff\r\n" + strings.Repeat("long line ", 2000)
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
	for _, step := range []struct {
		redirection string
		copies      int
	}{{`>> "a b"`, 1}, {`>>"a b" `, 2}, {`> "a b"`, 1}} {
		require.NoError(t, redirectToFile(step.redirection, write))
		got, err := os.ReadFile("a b")
		require.NoError(t, err)
		assert.Equal(t, strings.Repeat(content, step.copies), string(got))
	}
}

func TestAFailedRedirectionStopsTheCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, redirection := range []string{"> missing/x", "> .", "> a --dry-run", "> a | b", "> a > b", `> "a`, `> ""`} {
		require.Error(t, redirectToFile(redirection, func(io.Writer) error {
			t.Errorf("%s: the command ran", redirection)
			return nil
		}), redirection)
	}
	assert.NoFileExists(t, "a")
}

func TestFileNamesOnWindows(t *testing.T) {
	for _, name := range []string{"HOME", "USERPROFILE", "OUT"} {
		t.Setenv(name, `C:\My Files`)
	}
	for target, want := range map[string]string{
		` \\server\share\O'Brien.txt `: `\\server\share\O'Brien.txt`,
		`C:\"My Files"\a`:              `C:\My Files\a`,
		`'a & b.txt' 2>&1`:             "a & b.txt",
		`%OUT%\a.txt`:                  `C:\My Files\a.txt`,
		`5%_of_%OUT%_%NOT_SET%`:        `5%_of_C:\My Files_%NOT_SET%`,
		`~\a.txt`:                      `C:\My Files\a.txt`,
	} {
		got, err := fileName(target)
		require.NoError(t, err, target)
		assert.Equal(t, want, got)
	}
}
