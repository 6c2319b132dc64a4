package viewer

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/standin"
)

func content(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func TestProgramsAreRefusedByEitherName(t *testing.T) {
	for _, name := range []string{
		"a.exe", "A.ExE", "a.exe.", "a.exe . ", "a.pdf.exe", "a.exe\u200b", "a.exe::$DATA", "a.bat\x00.pdf", ".sh", "a.{21EC2020}",
		"a.desktop", "a.lnk", "a.url", "a.command", "a.jar", "a.hta", "a.msi", "a.ps1",
	} {
		for _, file := range []api.File{{Title: name, Key: "a.pdf"}, {Title: "a.pdf", Key: name}} {
			_, err := Copy(t.TempDir(), &file, content("text"))
			assert.ErrorAs(t, err, new(*ProgramError), "%q", name)
		}
	}
}

func TestProgramsAreRefusedByContentAndNotKept(t *testing.T) {
	for _, head := range []string{
		"#!/bin/sh\n", "\ufeff#!/bin/sh\n", "\x7fELF", "MZ\x90\x00", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe",
		"# note\n\n[Desktop Entry]\n", "[InternetShortcut]\r\n", "L\x00\x00\x00\x01\x14\x02\x00",
	} {
		dir := t.TempDir()
		_, err := Copy(dir, &api.File{Key: "notes.txt"}, content(head))
		require.ErrorAs(t, err, new(*ProgramError), "%q", head)
		left, _ := os.ReadDir(dir)
		assert.Empty(t, left)
	}
	_, err := Copy(t.TempDir(), &api.File{Key: "countries.csv"}, content("MZ,Mozambique\n"))
	assert.NoError(t, err)
}

func TestCopyNames(t *testing.T) {
	for want, file := range map[string]api.File{
		"Budget.pdf":                      {Key: "Budget.PDF"},
		"Report v1.2.docx":                {Title: "Report v1.2", Key: "r.docx"},
		"Minutes.pdf":                     {Title: "Minutes", MimeType: "application/pdf; x=y"},
		"example.com.pdf":                 {Key: "example.com.pdf"},
		"_.._a__(b)_.md":                  {Key: "../../a;$(b)\n.md"},
		"rf.txt":                          {Key: "-rf.txt"},
		"plan.dwg":                        {Key: "plan.dwg"},
		"file.md":                         {Key: ".md"},
		strings.Repeat("ü", 50) + ".xlsx": {Key: strings.Repeat("ü", 300) + ".xlsx"},
	} {
		assert.Equal(t, want, copyName(&file))
	}
}

func TestCopiesArePrivateAndOldOnesGo(t *testing.T) {
	dir := t.TempDir()
	file := &api.File{Key: "a.md"}
	old, err := Copy(dir, file, content("old"))
	require.NoError(t, err)
	recent, err := Copy(dir, file, content("recent"))
	require.NoError(t, err)
	require.NoError(t, os.Chtimes(filepath.Dir(old), time.Time{}, time.Now().Add(-2*keptFor)))

	_, err = Copy(dir, file, func(io.Writer) error { return errors.New("cut short") })
	require.ErrorContains(t, err, "cut short")
	left, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	assert.Equal(t, []string{recent}, left)

	if runtime.GOOS == "windows" {
		return
	}
	for path, mode := range map[string]os.FileMode{recent: 0o600, filepath.Dir(recent): 0o700} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, mode, info.Mode().Perm())
	}
}

func TestShowLeavesAViewerOpenAndNoFileBehind(t *testing.T) {
	path, err := Copy(t.TempDir(), &api.File{Key: "a.md"}, content("text"))
	require.NoError(t, err)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	t.Setenv("TMP", temporary)
	// This viewer stays until its file is deleted.
	program, err := Find(standin.Command(t, "while-exists"))
	require.NoError(t, err)
	_, err = program.Show(t.Context(), path)
	require.NoError(t, err)

	assert.Eventually(t, func() bool {
		_ = os.Remove(path) // on Windows this fails while the viewer looks at the file
		left, err := os.ReadDir(temporary)
		return err == nil && len(left) == 0
	}, time.Minute, 10*time.Millisecond)
}

// TestMain lets this test binary act as a viewer.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == standin.Arg {
		os.Exit(standin.Play(os.Args[2:]))
	}
	m.Run()
}
