package shell

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func refusing() *Shell {
	return &Shell{Refused: func(err error) bool { return errors.Is(err, os.ErrInvalid) }}
}

func TestARefusedCommandLeavesTheDiskAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("R&D", []byte("kept"), 0o600))
	ending := func(err error) func(io.Writer) error { return func(io.Writer) error { return err } }
	for _, redirection := range []string{`> "R&D"`, `>> "R&D"`, ">new", ">> new 2>&1"} {
		require.ErrorIs(t, refusing().redirect(redirection, ending(os.ErrInvalid)), os.ErrInvalid)
	}
	assert.NoFileExists(t, "new")
	for _, step := range []struct {
		err  error
		want string
	}{{os.ErrInvalid, "kept"}, {io.ErrUnexpectedEOF, ""}} {
		require.ErrorIs(t, refusing().redirect(`> "R&D"`, ending(step.err)), step.err)
		got, err := os.ReadFile("R&D")
		require.NoError(t, err)
		assert.Equal(t, step.want, string(got))
	}
	require.NoError(t, refusing().redirect("> new", ending(nil)))
	assert.FileExists(t, "new")
}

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
		require.NoError(t, refusing().redirect(step.redirection, write))
		got, err := os.ReadFile("a b")
		require.NoError(t, err)
		assert.Equal(t, strings.Repeat(content, step.copies), string(got))
	}
}

func TestAFailedRedirectionStopsTheCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, redirection := range []string{"> missing/x", "> .", "> a --dry-run", `> "a`, `> ""`} {
		require.Error(t, refusing().redirect(redirection, func(io.Writer) error {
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
		`\\server\share\O'Brien.txt`: `\\server\share\O'Brien.txt`,
		`C:\"My Files"\a`:            `C:\My Files\a`,
		`'a & b.txt'`:                "a & b.txt",
		`%OUT%\a.txt`:                `C:\My Files\a.txt`,
		`5%_of_%OUT%_%NOT_SET%`:      `5%_of_C:\My Files_%NOT_SET%`,
		`~\a.txt`:                    `C:\My Files\a.txt`,
	} {
		got, err := fileName(target)
		require.NoError(t, err, target)
		assert.Equal(t, want, got)
	}
}
