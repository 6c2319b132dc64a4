package snapshot

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

func TestBuildingAndSavingMakeNoCopyOfTheMetadata(t *testing.T) {
	const files, size = 100, 1 << 20
	metadata := api.Metadata(`{"note":"` + strings.Repeat("x", size) + `"}`)
	filesIn := map[string][]*api.File{}
	for i := range files {
		filesIn[""] = append(filesIn[""], &api.File{ID: fmt.Sprint("cont_", i), Metadata: metadata})
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	snap, err := build(Header{}, api.Folder{}, nil, filesIn)
	require.NoError(t, err)
	require.NoError(t, snap.writeTo(io.Discard))
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(files*size/2))
	assert.Len(t, snap.File(files-1).Metadata, len(metadata))
}
