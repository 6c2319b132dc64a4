package dirsync

import (
	"errors"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

// withMetadata gives each file of the server its id as metadata.
func withMetadata(in *input) {
	for _, file := range in.remote.files {
		file.entry.File.Metadata = api.Metadata(`{"was":"` + file.entry.ID() + `"}`)
	}
}

func TestPlanningRenamesOntoOtherDocuments(t *testing.T) {
	two := texts{"a.txt": "alpha", "b.txt": "bravo"}
	over, swapped := afterLocal(two, texts{"b.txt": "alpha"}), afterLocal(two, texts{"a.txt": "bravo", "b.txt": "alpha"})
	checkPlans(t, map[string]planCase{
		"with equal metadata it is an edit": {world: over, options: deleting(), steps: "upload b.txt, delete a.txt"},
		"with other metadata both wait":     {world: over.with(withMetadata), options: deleting(), steps: "conflict a.txt, conflict b.txt"},
		"also without --delete":             {world: over.with(withMetadata), steps: "conflict b.txt"},
		"--force deletes nothing":           {world: over.with(withMetadata), options: forcing(), steps: "upload b.txt", edits: "a.txt, -a.txt"},
		"a swap needs --delete":             {world: swapped.with(withMetadata), steps: "conflict a.txt, conflict b.txt"},
		"and a whole listing": {
			world: swapped.with(func(in *input) {
				withMetadata(in)
				in.remote.incomplete = errors.New("cut short")
			}),
			options: deleting(), steps: "conflict a.txt, conflict b.txt", shortfall: "cut short",
		},
		"the free end of a chain waits too": {
			world: afterLocal(two, texts{"b.txt": "alpha", "c.txt": "bravo"}).with(withMetadata), steps: "conflict b.txt, conflict c.txt",
		},
		"an edit hides where one of a swap went": {
			world: afterLocal(two, texts{"a.txt": "edited", "b.txt": "alpha"}).with(withMetadata), options: deleting(), steps: "conflict a.txt, conflict b.txt",
		},
		"either of two equal files may be the one": {
			world:   afterLocal(texts{"a.txt": "alpha", "b.txt": "bravo", "c.txt": "alpha"}, texts{"b.txt": "alpha"}).with(withMetadata),
			options: deleting(), steps: "conflict a.txt, conflict b.txt, conflict c.txt",
		},
		"a copy over a file is an edit": {
			world: afterLocal(two, texts{"a.txt": "alpha", "b.txt": "alpha"}).with(withMetadata), options: deleting(), steps: "upload b.txt",
		},
	})
}

func TestARenamedFileThatWasWrittenToMoves(t *testing.T) {
	for name, c := range map[string]struct {
		steps  []string
		edited string
		after  texts
	}{
		"in a chain": {[]string{"3 > 4", "2 > 3", "1 > 2"}, "4", texts{"2": "A, 1", "3": "B, 2", "4": "edited, 3"}},
		"in a swap":  {[]string{"1 > t", "2 > 1", "t > 2"}, "1", texts{"1": "edited, 2", "2": "A, 1", "3": "C, 3"}},
		"alone":      {[]string{"3 > 4"}, "4", texts{"1": "A, 1", "2": "B, 2", "4": "edited, 3"}},
	} {
		t.Run(name, func(t *testing.T) {
			h := settledOffice(t, texts{"1": "A", "2": "B", "3": "C"})
			if birthTime("dir/1") == 0 {
				t.Skip("the drive does not say when a file was made")
			}
			changeOnDisk(t, c.steps...)
			require.NoError(t, os.WriteFile("dir/"+c.edited, []byte("edited"), 0o666))
			h.ok(deleting())
			assert.Equal(t, c.after, h.onServer())
			assert.Empty(t, h.ok(deleting()).changes)
		})
	}
}

func TestARenameOverAFileWaitsUntilThatIsDeleted(t *testing.T) {
	h := settledOffice(t, texts{"inbox/signed.txt": "signed", "contract.txt": "draft"})
	// Many drives give the new file the inode that the draft had.
	changeOnDisk(t, "inbox/signed.txt > contract.txt", "new.txt = other")
	for range 2 {
		h.syncs(partial, "/P/contract.txt is another document; if that is no longer needed, delete it", deleting())
		assert.Equal(t, texts{"inbox/signed.txt": "signed, inbox/signed.txt", "contract.txt": "draft, contract.txt", "new.txt": "other, "}, h.onServer())
	}
	require.NoError(t, h.client.DeleteFile(t.Context(), h.idOf("/P/contract.txt")))
	h.syncs(complete, "1 moved", deleting())
	assert.Equal(t, texts{"contract.txt": "signed, inbox/signed.txt", "new.txt": "other, "}, h.onServer())
}

func TestAnEditorsBackupIsReplacedAtEachSave(t *testing.T) {
	h := office(t, texts{"a.txt": "A"})
	for _, text := range []string{"A2", "A3"} {
		changeOnDisk(t, "a.txt > a.txt.bak", "a.txt = "+text)
		h.ok(deleting())
	}
	assert.Equal(t, texts{"a.txt": "A3, a.txt", "a.txt.bak": "A2, "}, h.onServer())
}
