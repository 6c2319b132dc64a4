package convert

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/testutil/standin"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == standin.Arg {
		os.Exit(standin.Play(os.Args[2:]))
	}
	m.Run()
}

// needProgram skips a test where the program is missing, except in CI.
func needProgram(t *testing.T, name string) string {
	t.Helper()
	program, err := findProgram(name, usualPlaces(name)...)
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	require.NoError(t, err)
	return program
}

func TestConverterIsConfined(t *testing.T) {
	t.Setenv("UNIQUE_API_KEY", "secret")
	self, err := os.Executable()
	require.NoError(t, err)
	var folder string
	err = NewRunner().inTurn(t.Context(), converter{program: self}, func(ctx context.Context, c converter) error {
		folder = c.folder
		environment, err := c.run(ctx, standin.Arg, "env")
		assert.Contains(t, environment, "HOME="+folder)
		assert.NotContains(t, environment, "UNIQUE_")
		return err
	})
	require.NoError(t, err)
	assert.NoDirExists(t, folder)

	_, err = converter{program: self, folder: t.TempDir()}.run(t.Context(), standin.Arg, "yes")
	require.ErrorIs(t, err, body.ErrTooMuchText)
}

func TestAMissingProgramIsNamed(t *testing.T) {
	_, err := findProgram("Tesseract", filepath.Join(t.TempDir(), "tesseract"))
	require.ErrorIs(t, err, ErrNoConverter)
	require.EqualError(t, err, "it needs Tesseract, which is not installed")
}

// savedAsDOC has LibreOffice write a file in Word's binary format.
func savedAsDOC(t *testing.T, rtf string) (old []byte) {
	t.Helper()
	err := NewRunner().inTurn(t.Context(), converter{program: needProgram(t, "soffice")}, func(ctx context.Context, c converter) (err error) {
		require.NoError(t, c.save("letter.rtf", strings.NewReader(rtf)))
		require.NoError(t, runLibreOffice(ctx, c, "letter.rtf", "doc"))
		old, err = os.ReadFile(filepath.Join(c.folder, "letter.doc"))
		return err
	})
	require.NoError(t, err)
	return old
}
