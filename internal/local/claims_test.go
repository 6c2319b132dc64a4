package local

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// beginUpload takes the first step of an upload in one Store, and opens a second on the same directory.
func beginUpload(t *testing.T) (first, second *Store, u Upload, slot Slot) {
	dir := t.TempDir()
	first = closing(t)(Open(t.Context(), dir, Options{}))
	second = closing(t)(Open(t.Context(), dir, Options{}))
	change(t, first, "INSERT INTO folders VALUES ('scope_a', '', 'A', '{}', '', '')")
	u = Upload{FolderID: "scope_a", Key: "a.txt", MimeType: "text/plain"}
	slot, err := first.Upsert(t.Context(), u)
	require.NoError(t, err)
	return first, second, u, slot
}

func change(t *testing.T, s *Store, statement string) {
	_, err := s.db.ExecContext(t.Context(), statement)
	require.NoError(t, err)
}

func indexedAs(t *testing.T, s *Store, slot Slot) IndexedFile {
	files, err := s.IndexedFiles(t.Context(), ByID, []string{slot.File.ID}, true)
	require.NoError(t, err)
	require.Len(t, files, 1)
	return files[0]
}

func TestAnUploadFailsWithItsProcessAndMayBeTakenUp(t *testing.T) {
	first, second, u, slot := beginUpload(t)
	assert.Equal(t, stateQueued, indexedAs(t, first, slot).State)
	assert.Equal(t, stateQueued, indexedAs(t, second, slot).State)

	require.NoError(t, first.receiver.Unlock()) // all that a kill does
	require.Equal(t, "FAILED", indexedAs(t, second, slot).State)
	assert.Contains(t, indexedAs(t, second, slot).Note.Detail, "upload it again")

	require.NoError(t, second.ClaimUpload(t.Context(), slot.Token))
	assert.Equal(t, stateQueued, indexedAs(t, first, slot).State)
	require.NoError(t, second.PutBytes(t.Context(), slot.Token, strings.NewReader("text"), 4))
	u.Finish = &Finish{UploadID: slot.UploadID}
	_, err := second.Upsert(t.Context(), u)
	require.NoError(t, err)
	require.NoError(t, second.Close())
	assert.Equal(t, stateFinished, indexedAs(t, first, slot).State)
}

func TestAnUploadOfAnEarlierReleaseFailsOnlyWhenItExpires(t *testing.T) {
	first, second, _, slot := beginUpload(t)
	require.NoError(t, first.Close())
	assert.Equal(t, "FAILED", indexedAs(t, second, slot).State)
	change(t, second, "DROP TABLE upload_claims")
	assert.Equal(t, stateQueued, indexedAs(t, second, slot).State)
	change(t, second, "UPDATE uploads SET expires_at = '2020'")
	assert.Equal(t, "FAILED", indexedAs(t, second, slot).State)
}
