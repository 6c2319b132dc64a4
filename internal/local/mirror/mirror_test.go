package mirror

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"unique-cli/internal/extract"
	"unique-cli/internal/local"
)

func closing(t *testing.T) func(*Mirror, error) *Mirror {
	return func(m *Mirror, err error) *Mirror {
		require.NoError(t, err)
		t.Cleanup(func() { _ = m.Store.Close() })
		return m
	}
}

func writeTree(t testing.TB, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
}

func directory(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	writeTree(t, dir, files)
	return dir
}

func found(t *testing.T, m *Mirror, words string) (names []string) {
	t.Helper()
	hits, _, err := m.Store.Search(t.Context(), local.Query{Text: words, Take: 1000})
	require.NoError(t, err)
	for _, hit := range hits {
		names = append(names, hit.Key)
	}
	return names
}

type interrupting struct {
	encoding.Encoding
	interrupt func()
}

func (i interrupting) NewDecoder() *encoding.Decoder {
	i.interrupt()
	return i.Encoding.NewDecoder()
}

func TestIndexingGoesOnWhereItStopped(t *testing.T) {
	dir := directory(t, map[string]string{"a.txt": "old word", "b.txt": "word"})
	cache := t.TempDir()
	toRead := -1
	options := local.Options{Progress: func(_, total int) { toRead = total }}
	require.NoError(t, closing(t)(Open(t.Context(), dir, cache, options)).Store.Close())

	ctx, interrupt := context.WithCancel(t.Context())
	for i := range 50 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".txt")), []byte("word"), 0o600))
	}
	// Decoding the one file that is not Unicode is the moment to interrupt.
	require.NoError(t, os.WriteFile(filepath.Join(dir, "3.csv"), []byte("Z\xfcrich"), 0o600))
	_, err := Open(ctx, dir, cache, local.Options{Reading: extract.Options{Encoding: interrupting{charmap.Windows1252, interrupt}}})
	require.ErrorIs(t, err, context.Canceled)

	m := closing(t)(Open(t.Context(), dir, cache, options))
	assert.Less(t, toRead, 51)
	assert.Len(t, found(t, m, "word"), 52)

	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("newer word"), 0o600))
	require.NoError(t, m.Refresh(t.Context()))
	assert.Equal(t, 1, toRead)
	assert.Empty(t, found(t, m, "old"))
}

func TestADamagedIndexIsRebuilt(t *testing.T) {
	dir := directory(t, map[string]string{"a.txt": "word"})
	cache := t.TempDir()
	m := closing(t)(Open(t.Context(), dir, cache, local.Options{}))
	require.NoError(t, m.Store.Close())
	require.NoError(t, os.WriteFile(m.index.DatabasePath(), []byte(strings.Repeat("junk", 2000)), 0o600))
	assert.Len(t, found(t, closing(t)(Open(t.Context(), dir, cache, local.Options{})), "word"), 1)
}
