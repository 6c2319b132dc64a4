package metadata

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

const nothingToUndo = "there is no metadata change to undo"

func TestUndoRestoresTypesAndAbsenceOneChangeAtATime(t *testing.T) {
	f := newFixture(t)
	id := f.AddFile("/A/a.txt", `{"amount":42300000,"tags":["a",1]}`).ID
	original := f.valuesOf(id)
	require.NoError(t, f.set(values{"amount": `"none"`, "tags": "", "added": "true"}, id))
	require.NoError(t, f.set(values{"amount": "1"}, id))
	require.NoError(t, f.set(values{"amount": "1"}, id), "this changes nothing, so undo passes over it")

	require.NoError(t, f.undo())
	assert.Equal(t, values{"amount": `"none"`, "added": "true"}, f.valuesOf(id))
	require.NoError(t, f.undo())
	assert.Equal(t, original, f.valuesOf(id))
	assert.ErrorContains(t, f.undo(), nothingToUndo)
}

func TestUndoLeavesALaterChangeAndADeletedFileAlone(t *testing.T) {
	f := newFixture(t)
	changed, deleted := f.AddFile("/A/a.txt", `{"amount":5}`), f.AddFile("/A/b.txt", "")
	require.NoError(t, f.set(values{"amount": "1", "status": `"mine"`}, changed.ID, deleted.ID))
	require.NoError(t, f.kb.Client().UpdateFile(t.Context(), changed.ID, api.FileUpdate{Metadata: values{"status": `"theirs"`}}))
	f.Remove(deleted)

	err := f.undo()
	require.ErrorContains(t, err, `status is now "theirs"`)
	require.ErrorContains(t, err, "the file is gone")
	assert.Equal(t, values{"amount": "5", "status": `"theirs"`}, f.valuesOf(changed.ID))
	assert.ErrorContains(t, f.undo(), nothingToUndo, "another try could do no better")
}

func TestARefusedChangeDoesNotHideTheOneBefore(t *testing.T) {
	f := newFixture(t)
	id := f.AddFile("/A/a.txt", "").ID
	require.NoError(t, f.set(values{"k": "1"}, id))
	f.failWrites(id, http.StatusConflict, false)
	require.Error(t, f.set(values{"k": "2"}, id))
	f.Before(f.Writes)
	require.NoError(t, f.undo())
	assert.Empty(t, f.valuesOf(id))
}

func TestUndoTakesBackAWriteWhoseReplyWasLostButNoRefusedOne(t *testing.T) {
	for name, c := range map[string]struct {
		status  int
		landing bool
		want    values
	}{
		"the reply was lost":                            {http.StatusNotImplemented, true, values{}},
		"it was refused, and a colleague made it later": {http.StatusConflict, false, values{"k": "1"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			fine, failing := f.AddFile("/A/a.txt", "").ID, f.AddFile("/A/b.txt", "").ID
			f.failWrites(failing, c.status, c.landing)
			require.Error(t, f.set(values{"k": "1"}, fine, failing))
			f.Before(f.Writes)
			if !c.landing {
				require.NoError(t, f.kb.Client().UpdateFile(t.Context(), failing, api.FileUpdate{Metadata: values{"k": "1"}}))
			}
			require.NoError(t, f.undo())
			assert.Empty(t, f.valuesOf(fine))
			assert.Equal(t, c.want, f.valuesOf(failing))
		})
	}
}

func TestAnUndoThatPartlyFailsCanBeRunAgain(t *testing.T) {
	f := newFixture(t)
	fine, failing := f.AddFile("/A/a.txt", "").ID, f.AddFile("/A/b.txt", "").ID
	require.NoError(t, f.set(values{"k": "1"}, fine, failing))
	f.failWrites(failing, http.StatusConflict, false)
	require.Error(t, f.undo())

	f.Before(f.Writes)
	require.NoError(t, f.undo())
	assert.Empty(t, f.valuesOf(failing))
	assert.Len(t, f.Requests("PATCH /content/"+fine), 2, "the change, and one undo")
}

func TestAJournalThatCannotBeReadIsKeptAndNotPassedOver(t *testing.T) {
	for content, cause := range map[string]string{
		`{"version":1,"entr`:                    "cannot be read",
		`{"version":2,"entries":"of new form"}`: "needs a newer unique-cli",
	} {
		f := newFixture(t)
		id := f.AddFile("/A/a.txt", "").ID
		require.NoError(t, f.set(values{"k": "1"}, id))
		newest := filepath.Join(f.journalDir, "99990101T000000.000000000-1.json")
		require.NoError(t, os.WriteFile(newest, []byte(content), 0o600))
		require.ErrorContains(t, f.undo(), cause)
		assert.FileExists(t, newest)
		assert.Equal(t, values{"k": "1"}, f.valuesOf(id))
	}
}
