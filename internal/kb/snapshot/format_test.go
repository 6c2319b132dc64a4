package snapshot

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

func TestEachNeedReadsItsColumns(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/B/draft.pdf", `{"amount":12345678901234567890}`).Title = "Übersicht.pdf"
	saved := crawl(t, client, Scope{})
	stored := onlyStored(t, cacheWith(t, saved))
	whole := *saved.File(0)
	require.Equal(t, "draft.pdf", whole.Key)
	require.Equal(t, api.Value("12345678901234567890"), whole.Metadata.Get("amount"))
	details := whole
	details.Metadata = ""
	for need, want := range map[Need]api.File{Names: {Title: whole.Title, Key: whole.Title, OwnerID: whole.OwnerID}, Details: details, Metadata: whole} {
		snap, err := stored.Open(need)
		require.NoError(t, err)
		assert.Equal(t, want, *snap.File(0), need)
		assert.Equal(t, []string{"/A/B/Übersicht.pdf"}, filePaths(snap), need)
	}
}

func TestADamagedSnapshotIsRefusedAndReplaced(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 5)
	snap := crawl(t, client, Scope{})
	cache := cacheWith(t, snap)
	stored := onlyStored(t, cache)
	whole, err := os.ReadFile(stored.path)
	require.NoError(t, err)
	for at := 0; at < len(whole); at += 13 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 0x55
		for _, damaged := range [][]byte{flipped, whole[:at], append(slices.Clone(whole), 0)} {
			require.NoError(t, os.WriteFile(stored.path, damaged, 0o600))
			_, err := stored.Open(Metadata)
			require.ErrorIs(t, err, errDamaged, at)
		}
	}
	assert.Empty(t, cache.List())

	require.NoError(t, cache.Save(snap))
	reread, err := onlyStored(t, cache).Open(Metadata)
	require.NoError(t, err)
	assert.Equal(t, filePaths(snap), filePaths(reread))
}

func TestKnownFoldersSurviveOddNamesAndDamagedLines(t *testing.T) {
	cache := Cache{Dir: t.TempDir()}
	folders := []KnownFolder{{ID: "scope_a", Name: "tab\tand\n\"line\"", LedToHits: true}, {ID: "scope_b", ParentID: "scope_a", Name: "B"}}
	cache.SaveKnownFolders(folders)
	path := filepath.Join(cache.Dir, knownFoldersFile)
	whole, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, slices.Concat([]byte("junk\na\tb\tc\ttrue\n"), whole, []byte(`"scope_c"`)), 0o600))
	assert.Equal(t, folders, cache.KnownFolders())
}
