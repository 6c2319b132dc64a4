package catalog_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/kbtest"
)

func TestSnapshotsOfOtherFoldersAddNoRequestsToAChange(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/a.txt", "/B/b.txt")
	f.Before(f.Writes)
	find(t, f, folders("/A"), cachedWillDo())
	find(t, f, folders("/B"), cachedWillDo())
	for i, file := range f.Fill("/Other", 400) {
		require.NoError(t, f.Place.Client.UpdateFile(t.Context(), file.ID, api.FileUpdate{Title: fmt.Sprint(i)}))
	}
	assert.Empty(t, f.RoutesOf(func() { f.KB.Catalog.SettleCache(t.Context()) }))

	next := f.RoutesOf(func() { assert.Equal(t, []string{"/A/a.txt"}, find(t, f, folders("/A"), cachedWillDo())) })
	assert.Less(t, len(next), 400/api.IDsPerListing, "a crawl of /A costs less than asking about each change")
}
