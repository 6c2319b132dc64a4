package record

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk/localfiles"
)

func policies() Pair {
	return Pair{Directory: "/share/policies", Folder: "/Legal/Policies", FolderID: "scope_0"}
}

// version1 must stay as it is: users have such files, under this name.
const (
	version1Name = "2f814c1ec1e9c22e807a6fe3.jsonl"
	version1     = `{"version":1,"directory":"/share/policies","folder":"/Legal/Policies","hasRun":true}
{"path":"a_b/","id":"scope_1","name":"a/b"}
{"path":"gone.txt","id":"cont_2","name":"gone.txt"}
{"path":"a.txt","up":{"arriving":{"size":2,"sha256":"bb"}}}
{"path":"gone.txt"}
{"path":"a.txt","id":"cont_1","name":"a.txt","content":{"size":2,"sha256":"bb"},"local":{"size":2,"modified":3,"changed":4},"remote":{"size":2,"updated":5},"up":{"owned":true},"down":{"arriving":{"size":1,"sha256":"cc"}}}
`
)

func stored(t *testing.T, text string) (dir string) {
	dir = t.TempDir()
	require.NoError(t, os.WriteFile(policies().pathIn(dir), []byte(text), 0o600))
	return dir
}

func TestARecordOfVersion1(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, version1Name), []byte(version1), 0o600))
	record, err := Read(dir, policies())
	require.NoError(t, err)
	others, err := record.Others([]string{dir})
	require.NoError(t, err)
	require.Len(t, others, 1)
	require.NoError(t, record.Take(others[0], Whole))
	assert.True(t, record.HasRun())
	assert.ElementsMatch(t, []Entry{
		{Path: "a_b/", ID: "scope_1", Name: "a/b"},
		{
			Path: "a.txt", ID: "cont_1", Name: "a.txt", Content: Content{2, "bb"},
			Local: localfiles.Stamp{Size: 2, Modified: 3, Changed: 4}, Remote: Listing{2, 5},
			Up: Direction{Owned: true}, Down: Direction{Arriving: Content{1, "cc"}},
		},
	}, record.Entries())
}

func TestARecordThatIsCutAnywhereTakesMoreLines(t *testing.T) {
	for end := strings.Index(version1, "\n") + 1; end < len(version1); end += 23 {
		dir := stored(t, version1[:end])
		record, err := Open(dir, policies())
		require.NoError(t, err)
		require.NoError(t, record.Put(Entry{Path: "new.txt", ID: "cont_3"}))

		afterAKill, err := Read(dir, policies())
		require.NoError(t, err)
		assert.ElementsMatch(t, record.Entries(), afterAKill.Entries())
		assert.Equal(t, "cont_3", afterAKill.Get("new.txt").ID)
		require.NoError(t, record.Close())
	}
}

func TestARecordThatCannotBeTrustedIsRefusedAndKept(t *testing.T) {
	for text, cause := range map[string]string{
		`{"version":2}` + "\n":    "needs a newer unique-cli",
		"":                        "is damaged",
		version1 + "nonsense\n{}": "is damaged",
	} {
		dir := stored(t, text)
		_, err := Open(dir, policies())
		require.ErrorContains(t, err, cause)
		kept, err := os.ReadFile(policies().pathIn(dir))
		require.NoError(t, err)
		assert.Equal(t, text, string(kept))
	}
}

func TestOnlyOneRunOfAPairHoldsTheRecord(t *testing.T) {
	dir := t.TempDir()
	first, err := Open(dir, policies())
	require.NoError(t, err)
	_, err = Open(dir, policies())
	require.ErrorContains(t, err, "still running")

	other, err := Open(dir, Pair{Directory: "/share/policies", Folder: "/HR"})
	require.NoError(t, err)
	require.NoError(t, other.Close())

	require.NoError(t, first.Close())
	second, err := Open(dir, policies())
	require.NoError(t, err)
	require.NoError(t, second.Close())
}

func TestTheRecordOfANewFolderIsFoundByItsIDAfterAKill(t *testing.T) {
	dir := t.TempDir()
	first, err := Open(dir, Pair{Directory: "/share/policies", Folder: "/Before"})
	require.NoError(t, err)
	var id string
	first.FindFolder = func() (string, error) { return id, nil }
	require.NoError(t, first.Put(Entry{Path: "early/", Name: "early"}))
	id = policies().FolderID
	require.NoError(t, first.Put(Entry{Path: "a.txt", ID: "cont_1"}))

	afterAKill, err := Read(dir, policies())
	require.NoError(t, err)
	assert.Len(t, afterAKill.Entries(), 2)
	_, err = Open(dir, policies())
	require.ErrorContains(t, err, "still running", "a rename lets no second run in")
	require.NoError(t, first.Close())
}
