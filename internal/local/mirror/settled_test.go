package mirror

import (
	"database/sql"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"unique-cli/internal/local"
)

func isSettled(t *testing.T, m *Mirror) bool {
	t.Helper()
	top, err := m.walk(t.Context())
	require.NoError(t, err)
	digest, err := m.digest(t.Context(), top)
	require.NoError(t, err)
	_, ok := m.recall(digest)
	return ok
}

// clearStamps leaves every file as one that has to be read again.
func clearStamps(t *testing.T, m *Mirror) error {
	db, err := sql.Open("sqlite", m.index.DatabasePath())
	if err != nil {
		return err
	}
	defer db.Close()
	_, err = db.ExecContext(t.Context(), "UPDATE files SET stamp = ''; UPDATE state SET generation = generation + 1")
	return err
}

func TestARunThatSkipsTheComparisonReportsTheSame(t *testing.T) {
	dir := t.TempDir()
	cache := t.TempDir()
	writeTree(t, dir, map[string]string{"a/one.txt": "apple", "a/empty.txt": "", "metadata.csv": "path,year\nmissing.txt,2025\n"})
	var notes []string
	options := local.Options{Note: func(text string) { notes = append(notes, text) }}
	require.NoError(t, closing(t)(Open(t.Context(), dir, cache, options)).Store.Close())
	first := notes
	require.Len(t, first, 2)
	index, _, err := IndexDir(cache, dir)
	require.NoError(t, err)
	before, err := os.Stat(filepath.Join(index, settledName))
	require.NoError(t, err)

	notes = nil
	m := closing(t)(Open(t.Context(), dir, cache, options))
	assert.Equal(t, first, notes)
	assert.True(t, isSettled(t, m))
	after, err := os.Stat(filepath.Join(index, settledName))
	require.NoError(t, err)
	assert.Equal(t, before.ModTime(), after.ModTime(), "the second run compared again")
}

func TestEveryChangeBringsBackTheComparison(t *testing.T) {
	write := func(name, text string) func(*Mirror) error {
		return func(m *Mirror) error { return os.WriteFile(filepath.Join(m.dir, name), []byte(text), 0o600) }
	}
	for name, change := range map[string]func(*Mirror) error{
		"edit":     write("a/one.txt", "apples"),
		"new file": write("a/two.txt", ""),
		"sheet":    write("metadata.csv", "path,year\na/one.txt,2026\n"),
		"deletion": func(m *Mirror) error { return os.Remove(filepath.Join(m.dir, "a/one.txt")) },
		"folder":   func(m *Mirror) error { return os.Mkdir(filepath.Join(m.dir, "b"), 0o700) },
		"rename": func(m *Mirror) error {
			return os.Rename(filepath.Join(m.dir, "a"), filepath.Join(m.dir, "b"))
		},
		"write to the index": func(m *Mirror) error {
			return clearStamps(t, m)
		},
		"cut record": func(m *Mirror) error { return os.Truncate(filepath.Join(m.indexDir, settledName), 20) },
		"--convert": func(m *Mirror) error {
			m.reading.Convert = true
			return nil
		},
		"--encoding": func(m *Mirror) error {
			m.reading.Encoding = charmap.Windows1251
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			writeTree(t, dir, map[string]string{"a/one.txt": "apple", "metadata.csv": "path,year\na/one.txt,2025\n"})
			m := closing(t)(Open(t.Context(), dir, t.TempDir(), local.Options{}))
			require.True(t, isSettled(t, m))
			require.NoError(t, change(m))
			assert.False(t, isSettled(t, m))
			require.NoError(t, m.Refresh(t.Context()))
			assert.True(t, isSettled(t, m))
		})
	}
}

func TestWorkThatIsLeftIsNeverSettled(t *testing.T) {
	dir := t.TempDir()
	writeTree(t, dir, map[string]string{"one.txt": "apple"})
	m := closing(t)(Open(t.Context(), dir, t.TempDir(), local.Options{}))
	require.NoError(t, clearStamps(t, m))
	top, err := m.walk(t.Context())
	require.NoError(t, err)
	m.settle(t.Context(), top, newScan(top))
	assert.False(t, isSettled(t, m))
}

func BenchmarkOpeningAnUnchangedMirror(b *testing.B) {
	dir := b.TempDir()
	cache := b.TempDir()
	for i := range 344 {
		writeTree(b, dir, map[string]string{strconv.Itoa(i) + ".txt": "apple"})
	}
	openAndClose := func() {
		m, err := Open(b.Context(), dir, cache, local.Options{})
		require.NoError(b, err)
		require.NoError(b, m.Store.Close())
	}
	openAndClose()
	for b.Loop() {
		openAndClose()
	}
}
