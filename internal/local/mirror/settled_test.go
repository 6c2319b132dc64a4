package local

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
)

func isSettled(t *testing.T, s *Store) bool {
	t.Helper()
	top, err := s.walk(t.Context())
	require.NoError(t, err)
	digest, err := s.digest(t.Context(), top)
	require.NoError(t, err)
	_, ok := s.recall(digest)
	return ok
}

func TestARunThatSkipsTheComparisonReportsTheSame(t *testing.T) {
	dir := t.TempDir()
	cache := t.TempDir()
	writeTree(t, dir, map[string]string{"a/one.txt": "apple", "a/empty.txt": "", "metadata.csv": "path,year\nmissing.txt,2025\n"})
	var notes []string
	options := Options{Note: func(text string) { notes = append(notes, text) }}
	require.NoError(t, closing(t)(Mirror(t.Context(), dir, cache, options)).Close())
	first := notes
	require.Len(t, first, 2)
	index, _, err := MirrorDir(cache, dir)
	require.NoError(t, err)
	before, err := os.Stat(filepath.Join(index, settledName))
	require.NoError(t, err)

	notes = nil
	s := closing(t)(Mirror(t.Context(), dir, cache, options))
	assert.Equal(t, first, notes)
	assert.True(t, isSettled(t, s))
	after, err := os.Stat(filepath.Join(index, settledName))
	require.NoError(t, err)
	assert.Equal(t, before.ModTime(), after.ModTime(), "the second run compared again")
}

func TestEveryChangeBringsBackTheComparison(t *testing.T) {
	write := func(name, text string) func(*Store) error {
		return func(s *Store) error { return os.WriteFile(filepath.Join(s.mirroredDir, name), []byte(text), 0o600) }
	}
	for name, change := range map[string]func(*Store) error{
		"edit":     write("a/one.txt", "apples"),
		"new file": write("a/two.txt", ""),
		"sheet":    write("metadata.csv", "path,year\na/one.txt,2026\n"),
		"deletion": func(s *Store) error { return os.Remove(filepath.Join(s.mirroredDir, "a/one.txt")) },
		"folder":   func(s *Store) error { return os.Mkdir(filepath.Join(s.mirroredDir, "b"), 0o700) },
		"rename": func(s *Store) error {
			return os.Rename(filepath.Join(s.mirroredDir, "a"), filepath.Join(s.mirroredDir, "b"))
		},
		"write to the index": func(s *Store) error {
			return s.update(t.Context(), func(tx *txn) error {
				tx.exec("UPDATE files SET stamp = ''")
				return nil
			})
		},
		"cut record": func(s *Store) error { return os.Truncate(filepath.Join(s.dir, settledName), 20) },
		"--convert": func(s *Store) error {
			s.options.Reading.Convert = true
			return nil
		},
		"--encoding": func(s *Store) error {
			s.options.Reading.Encoding = charmap.Windows1251
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			writeTree(t, dir, map[string]string{"a/one.txt": "apple", "metadata.csv": "path,year\na/one.txt,2025\n"})
			s := closing(t)(Mirror(t.Context(), dir, t.TempDir(), Options{}))
			require.True(t, isSettled(t, s))
			require.NoError(t, change(s))
			assert.False(t, isSettled(t, s))
			require.NoError(t, s.Refresh(t.Context()))
			assert.True(t, isSettled(t, s))
		})
	}
}

func TestWorkThatIsLeftIsNeverSettled(t *testing.T) {
	dir := t.TempDir()
	writeTree(t, dir, map[string]string{"one.txt": "apple"})
	s := closing(t)(Mirror(t.Context(), dir, t.TempDir(), Options{}))
	require.NoError(t, s.update(t.Context(), func(tx *txn) error {
		tx.exec("UPDATE files SET stamp = ''") // as for a file to be tried again
		return nil
	}))
	top, err := s.walk(t.Context())
	require.NoError(t, err)
	s.settle(t.Context(), top, newScan(top))
	assert.False(t, isSettled(t, s))
}

func BenchmarkOpeningAnUnchangedMirror(b *testing.B) {
	dir := b.TempDir()
	cache := b.TempDir()
	for i := range 344 {
		writeTree(b, dir, map[string]string{strconv.Itoa(i) + ".txt": "apple"})
	}
	openAndClose := func() {
		s, err := Mirror(b.Context(), dir, cache, Options{})
		require.NoError(b, err)
		require.NoError(b, s.Close())
	}
	openAndClose()
	for b.Loop() {
		openAndClose()
	}
}
