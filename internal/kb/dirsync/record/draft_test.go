package record

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADraftListsOnlyRealEditsInTheirOrder(t *testing.T) {
	a, b := Entry{Path: "a", ID: "1"}, Entry{Path: "b", ID: "2"}
	draft := NewDraft(true, []Entry{a})
	draft.Put(a)
	draft.Forget("unknown")
	draft.Put(b)
	draft.Forget("a")
	assert.Equal(t, []Entry{b}, draft.Entries())
	assert.Equal(t, []Entry{b, {Path: "a"}}, draft.TakeEdits())
	assert.Empty(t, draft.TakeEdits())
}

func TestAFollowedDraftReachesTheDiskBeforeItIsFinished(t *testing.T) {
	dir, pair := t.TempDir(), Pair{Directory: "/d", Folder: "/P", FolderID: "scope_1"}
	r, err := Open(dir, pair)
	require.NoError(t, err)
	draft := r.Draft()
	draft.Put(Entry{Path: "a", ID: "1"})
	assert.Empty(t, r.Entries())

	stop := r.Follow(draft)
	assert.Eventually(t, func() bool {
		afterKill, err := Read(dir, pair)
		return err == nil && afterKill.Get("a").ID == "1"
	}, 10*time.Second, 20*time.Millisecond)
	draft.Put(Entry{Path: "b", ID: "2"})
	require.NoError(t, stop())
	assert.Len(t, r.Entries(), 2)
	require.NoError(t, r.Close())
}
