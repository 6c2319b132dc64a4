package snapshot

import (
	"testing"

	"unique-cli/internal/api"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestJoinHoldsEachPartOnce(t *testing.T) {
	server, client := start(t)
	const top, inner, deep, other = "/A/top.txt", "/A/B/inner.txt", "/A/B/C/deep.txt", "/D/other.txt"
	for _, path := range []string{top, inner, deep, other} {
		server.AddFile(path, "")
	}
	part := func(path string, recursive bool) Part {
		return Part{Snapshot: crawl(t, client, below(t, client, path)), Recursive: recursive}
	}
	for name, c := range map[string]struct {
		parts          []Part
		folders, files []string
	}{
		"no part":              {nil, []string{"/"}, nil},
		"two branches":         {[]Part{part("/D", true), part("/A/B/C", true)}, []string{"/", "/A", "/A/B", "/A/B/C", "/D"}, []string{deep, other}},
		"a part in another":    {[]Part{part("/A/B", true), part("/A", true)}, []string{"/", "/A", "/A/B", "/A/B/C"}, []string{top, inner, deep}},
		"the same part twice":  {[]Part{part("/D", true), part("/D", true)}, []string{"/", "/D"}, []string{other}},
		"a gap between parts":  {[]Part{part("/A/B/C", false), part("/A", false)}, []string{"/", "/A", "/A/B", "/A/B/C"}, []string{top, deep}},
		"a part and the whole": {[]Part{part("/D", true), {Snapshot: crawl(t, client, Scope{}), Recursive: true}}, []string{"/", "/A", "/A/B", "/A/B/C", "/D"}, []string{top, inner, deep, other}},
	} {
		t.Run(name, func(t *testing.T) {
			joined, err := Join(c.parts)
			require.NoError(t, err)
			assert.Equal(t, c.folders, folderPaths(joined))
			assert.Equal(t, c.files, filePaths(joined))
		})
	}
}

func TestAFileThatMovedBetweenTwoCrawlsIsJoinedOnce(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	file := server.AddFile("/A/a.txt", "")
	older := crawl(t, client, below(t, client, "/A"))
	require.NoError(t, client.UpdateFile(t.Context(), file.ID, api.FileUpdate{OwnerID: server.AddFolder("/B").ID}))
	newer := crawl(t, client, below(t, client, "/B"))
	require.Equal(t, []string{"/B/a.txt"}, filePaths(newer))

	joined, err := Join([]Part{{Snapshot: older}, {Snapshot: newer}})
	require.NoError(t, err)
	assert.Equal(t, 1, joined.Files)
}
