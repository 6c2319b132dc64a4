package snapshot

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnUnnamedFolderBlocksAMatchInAnotherCase(t *testing.T) {
	server, client := start(t)
	named := server.AddFile("/Reports/a.txt", "").OwnerID
	server.AddFile("/reports/b.txt", "")
	unnamed := crawl(t, client, Scope{Names: Depth{Levels: 1}})
	half, err := unnamed.Revise(t.Context(), client, Scope{Names: Depth{Below: named, Levels: 1}})
	require.NoError(t, err)
	require.True(t, half.HalfNamed)

	folder, found := half.FolderAt([]string{"Reports"})
	require.True(t, found)
	assert.Equal(t, named, half.Folder(folder).ID)
	_, found = half.FolderAt([]string{"reports"})
	assert.False(t, found, "the folder without a name may have exactly this one")
}
