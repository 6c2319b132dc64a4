package local

import (
	"path"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/uql"
)

func mirrorWithMetadata(t *testing.T) *Store {
	texts := map[string]string{
		"loose.md":    "---\ntitle: Own\nyear: 2024\nkey: forged\nfolderIdPath: forged\n---\ntext",
		"a/one.md":    "---\nurl: https://example.com\nyear: 2025\nowner: me\ntags: [x, y]\n---\ntext",
		"a/b/two.txt": "text",
	}
	dir := t.TempDir()
	folderIDs := map[string]string{".": api.LooseFilesID, "a": IDFor(api.FolderPrefix, "a"), "a/b": IDFor(api.FolderPrefix, "a/b")}
	changes := Changes{
		NewFolders: []DiskFolder{{ID: folderIDs["a"], Name: "a"}, {ID: folderIDs["a/b"], ParentID: folderIDs["a"], Name: "b"}},
		Overlays:   map[string]api.Metadata{IDFor(api.FilePrefix, "a/one.md"): `{"owner":"you","title":"From the sheet"}`},
	}
	for name, text := range texts {
		require.NoError(t, disk.WriteBytes(filepath.Join(dir, name), []byte(text)))
		changes.Changed = append(changes.Changed, &DiskFile{
			ID: IDFor(api.FilePrefix, name), FolderID: folderIDs[path.Dir(name)], Name: path.Base(name), Target: name, Size: int64(len(text)),
		})
	}
	s, index, err := OpenIndex(t.Context(), t.TempDir(), dir, Options{})
	closing(t)(s, err)
	require.NoError(t, index.Apply(t.Context(), changes))
	return s
}

func TestAFilterSeesTheMetadataThatRepliesShow(t *testing.T) {
	for _, s := range []*Store{mirrorWithMetadata(t), closing(t)(Demo(t.Context(), t.TempDir(), Options{}))} {
		require.NoError(t, s.view(t.Context(), func(tx *txn) error {
			files := tx.files("true")
			require.NotEmpty(t, files)
			rules := map[string]uql.Rule{}
			for _, f := range files {
				for key, value := range f.Metadata.All() {
					rules[key] = uql.Test(key, uql.IsNull, nil)
					for _, element := range value.Elements() {
						if element.Type() == "text" || element.Type() == "number" {
							rules[key+string(element)] = uql.Test(key, uql.Equals, element.Decode())
						}
					}
				}
			}
			for _, rule := range rules {
				allowed := s.allowedFiles(tx, rule, nil, nil)
				for _, f := range files {
					shown := func(_ uql.Field, key string) any { return f.Metadata.Get(key).Decode() }
					assert.Equal(t, rule.Matches(shown), allowed(f.number), "%s on %s", rule, f.Key)
				}
			}
			return nil
		}))
	}
}

func TestFoldersAndIDsNarrowAFilter(t *testing.T) {
	s := mirrorWithMetadata(t)
	folderA := []string{IDFor(api.FolderPrefix, "a")}
	loose := []string{IDFor(api.FilePrefix, "loose.md")}
	for _, c := range []struct {
		rule                 uql.Rule
		folders, files, want []string
	}{
		{want: []string{"loose.md", "one.md", "two.txt"}},
		{folders: folderA, want: []string{"one.md"}},
		{files: loose, want: []string{"loose.md"}},
		{folders: folderA, files: loose},
		{folders: []string{}},
		{rule: uql.Test("year", uql.IsNull, nil), folders: folderA},
	} {
		var got []string
		require.NoError(t, s.view(t.Context(), func(tx *txn) error {
			allowed := s.allowedFiles(tx, c.rule, c.folders, c.files)
			for _, f := range tx.files("true") {
				if allowed(f.number) {
					got = append(got, f.Key)
				}
			}
			return nil
		}))
		assert.ElementsMatch(t, c.want, got)
	}
}
