package resolve_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
)

// find resolves one word of a shell.
func find(t *testing.T, f *kbtest.Fixture, purpose resolve.Purpose, text string, kind entry.Kind) ([]entry.Entry, error) {
	found, misses := f.Place.Resolver(t.Context(), purpose).Targets([]target.Target{target.Parse(text, target.ShellWord)}, kind)
	if len(misses) > 0 {
		return found, misses[0].Err
	}
	return found, nil
}

// outcome gives the paths that a word stands for, or else the error.
func outcome(t *testing.T, f *kbtest.Fixture, purpose resolve.Purpose, text string, kind entry.Kind) string {
	found, err := find(t, f, purpose, text, kind)
	if err != nil {
		return err.Error()
	}
	return strings.Join(kbtest.Paths(found), " ")
}

func TestReadingMayGuessAndDeletingMayNot(t *testing.T) {
	f := kbtest.Start(t, "/Legal/Report.pdf", "/Legal/TMP-policy.pdf", "/Legal/cafe\u0301.md", "/Legal/padded.md ", "/Legal/Old/a.md", "/Legal/Gene\u0300ve/a.md")
	f.AddFile("/Legal/draft.pdf", "").Title = "signed.pdf"
	elsewhere := f.AddFolder("/HR")

	for _, c := range []struct {
		kind   entry.Kind
		target string
		// reads is what the target stands for, and deletes says whether a deletion takes it so too.
		reads   string
		deletes bool
	}{
		{entry.Files, "/Legal/signed.pdf", "/Legal/signed.pdf", true},
		{entry.Files, "/Legal/draft.pdf", "/Legal/signed.pdf", false},
		{entry.Files, "/Legal/report.pdf", "/Legal/Report.pdf", false},
		{entry.Files, "/legal/Report.pdf", "/Legal/Report.pdf", true},
		{entry.Files, "/legal/old/../Report.pdf", "/Legal/Report.pdf", true},
		{entry.Files, "/Legal/Report.pdf ", "/Legal/Report.pdf", false},
		{entry.Files, "/Legal/padded.md", "/Legal/padded.md ", false},
		{entry.Files, "/Legal/caf\u00e9.md", "/Legal/cafe\u0301.md", true},
		{entry.Files, "/Legal/TMP*", "/Legal/TMP-policy.pdf", true},
		{entry.Files, "/Legal/tmp*", "/Legal/TMP-policy.pdf", false},
		{entry.Files, "/Legal/o*/a.md", "/Legal/Old/a.md", false},
		{entry.Folders, "/Legal/Old/", "/Legal/Old", true},
		{entry.Folders, "/legal/Old", "/Legal/Old", true},
		{entry.Folders, "/Legal/old", "/Legal/Old", false},
		{entry.Folders, "/Legal/old/.", "/Legal/Old", false},
		{entry.Folders, "/legal/Old/..", "/Legal", false},
		{entry.Folders, "/Legal/o*", "/Legal/Old", false},
		{entry.Folders, "/Legal/Gen\u00e8ve", "/Legal/Gene\u0300ve", true},
		{entry.Folders, elsewhere.ID, "/HR", true},
		{entry.Folders, "/Legal/" + elsewhere.ID, "/HR", false},
	} {
		assert.Equal(t, c.reads, outcome(t, f, resolve.ToRead, c.target, c.kind), c.target)
		read, err := find(t, f, resolve.ToChange, c.target, c.kind)
		require.NoError(t, err, c.target)
		require.Equal(t, []string{c.reads}, kbtest.Paths(read), c.target)

		for _, origin := range []target.Origin{target.Argument, target.Piped} {
			if origin == target.Piped && (target.HasWildcard(c.target) || strings.Contains(c.target, "..")) {
				continue
			}
			found, misses := f.Place.Resolver(t.Context(), resolve.ToDelete).Targets([]target.Target{target.Parse(c.target, origin)}, c.kind)
			if c.deletes {
				assert.Equal(t, entry.IDsOf(read), entry.IDsOf(found), c.target)
				continue
			}
			assert.Empty(t, found, c.target)
			require.Len(t, misses, 1, c.target)
			require.ErrorContains(t, misses[0].Err, fmt.Sprintf("did you mean %q?", read[0].Name()), c.target)
		}
	}
}

func TestAmongTwinsOnlyTheVeryNameDecides(t *testing.T) {
	twins := []string{"/A/report.pdf", "/A/Report.pdf", "/A/caf\u00e9.md", "/A/cafe\u0301.md", "/A/old/x", "/A/Old/x"}
	f := kbtest.Start(t, append(twins, "/A/same.md", "/A/same.md")...)
	for _, purpose := range []resolve.Purpose{resolve.ToRead, resolve.ToChange, resolve.ToDelete} {
		for _, path := range twins {
			assert.Equal(t, path, outcome(t, f, purpose, path, entry.Either))
		}
		for _, path := range []string{"/A/same.md", "/A/OLD/x"} {
			assert.Contains(t, outcome(t, f, purpose, path, entry.Either), "is ambiguous: it matches 2", path)
		}
	}
	for _, path := range []string{"/A/REPORT.pdf", "/A/CAF\u00c9.md"} {
		assert.Contains(t, outcome(t, f, resolve.ToRead, path, entry.Files), "is ambiguous: it matches 2", path)
		assert.Contains(t, outcome(t, f, resolve.ToDelete, path, entry.Files), "Deleting needs the name exactly", path)
	}
}

func TestAServerThatIgnoresCaseCannotSwapTwinFolders(t *testing.T) {
	f := kbtest.Start(t, "/Legal/a", "/legal/a")
	upper := fmt.Sprintf(`{"id":%q,"name":"Legal"}`, f.AddFolder("/Legal").ID)
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Query, "folderPath") && apitest.Answer(w, http.StatusOK, upper)
	})
	found, err := find(t, f, resolve.ToDelete, "/legal", entry.Folders)
	require.NoError(t, err)
	assert.Equal(t, []string{f.AddFolder("/legal").ID}, entry.IDsOf(found))
}

func TestAnOddNameIsFoundAsItIsShown(t *testing.T) {
	f := kbtest.Start(t, "/Zu\u0308rich/Cafe\u0301.pdf", "/R/slash/in.pdf", "/R/cont_list.pdf", "/scope_notes/a")
	slashed := f.AddFile("/R/upload.pdf", "")
	slashed.Title = "Q1/Q2.pdf"
	f.AddFolder("/R/slash").Name = "A/B"
	for text, want := range map[string]string{
		"/z\u00fcrich/CAF\u00c9.pdf": "/Zu\u0308rich/Cafe\u0301.pdf",
		"/R/Q1/Q2.pdf":               "/R/Q1/Q2.pdf",
		"/R/upload.pdf":              "/R/Q1/Q2.pdf",
		slashed.ID + " ":             "/R/Q1/Q2.pdf",
		"/R/A/B/in.pdf":              "/R/A/B/in.pdf",
		"cont_list.pdf":              "/R/cont_list.pdf",
		"scope_notes/a":              "/scope_notes/a",
	} {
		assert.Equal(t, want, outcome(t, f, resolve.ToRead, text, entry.Either), text)
	}
}

func TestAPatternCountsOnlyIfNothingHasThatName(t *testing.T) {
	f := kbtest.Start(t, "/A/what?.md", "/A/whats.md", "/A/B.pdf", "/A/b.pdf", "/A/[1].txt", "/A/1.txt", "/A/Q1/x.md", "/A/Q2/x.md", "/A/Q3")
	for text, want := range map[string]string{
		"/A/what?.md": "/A/what?.md",
		"/A/wha??.md": "/A/what?.md /A/whats.md",
		"/A/b*":       "/A/b.pdf",
		"/A/*.PDF":    "/A/B.pdf /A/b.pdf",
		"/A/[1]*":     "/A/[1].txt",
		"/A/Q*":       "/A/Q1 /A/Q2 /A/Q3",
		"/A/Q*/":      "/A/Q1 /A/Q2",
		"/*/Q?/x.md":  "/A/Q1/x.md /A/Q2/x.md",
		"/A/*.doc":    "no such file or folder: /A/*.doc (nothing matches the pattern)",
	} {
		assert.Equal(t, want, outcome(t, f, resolve.ToRead, text, entry.Either), text)
	}
	_, err := f.Place.Entry(t.Context(), target.Literal("/A/b*"), entry.Files)
	assert.True(t, entry.IsNotFound(err), "an escaped wildcard is part of a name")
	_, err = f.Place.Folder(t.Context(), target.Parse("/A/Q*", target.Argument))
	assert.ErrorContains(t, err, "is ambiguous")
}

func TestAPipedPathNeverNamesAnotherFile(t *testing.T) {
	f := kbtest.Start(t, "/B/x.pdf", "/A/y.pdf", "/A/whats.pdf", "/A/Q1/Q2.pdf")
	piped := func(path string) ([]entry.Entry, []entry.Miss) {
		return f.Place.Resolver(t.Context(), resolve.ToDelete).Targets([]target.Target{target.Parse(path, target.Piped)}, entry.Files)
	}
	ids := map[string]string{}
	for _, title := range []string{"../B/x.pdf", "/y.pdf", "what?.pdf"} {
		file := f.AddFile("/A/upload", "")
		file.Title = title
		ids["/A/"+title] = file.ID
	}
	f.AddFile("/A/upload", "").Title = "Q1/Q2.pdf"
	for path, id := range ids {
		found, _ := piped(path)
		assert.Equal(t, []string{id}, entry.IDsOf(found), path)
	}
	for path, want := range map[string]string{"/A/Q1/Q2.pdf": "is ambiguous", "/A/wh?ts.pdf": "no such file"} {
		_, misses := piped(path)
		require.Len(t, misses, 1, path)
		require.ErrorContains(t, misses[0].Err, want)
	}
}

func TestANumberStandsForAResultOrItsFolder(t *testing.T) {
	f := kbtest.Start(t, "/A/a", "/A/b", "/B/C/c")
	assert.Contains(t, outcome(t, f, resolve.ToRead, "%1", entry.Files), "there is no list of results")
	f.Place.Results.Set(results.OfFiles(entry.IDsOf(f.Entries("/B/C/c", "/A/a", "/A/b", "/A/a"))))
	for _, c := range []struct {
		text string
		kind entry.Kind
		want string
	}{
		{"%1", entry.Either, "/B/C/c"},
		{"%3,1", entry.Files, "/A/b /B/C/c"},
		{"%*", entry.Files, "/B/C/c /A/a /A/b"},
		{"%1", entry.Folders, "/B/C"},
		{"%2-3", entry.Folders, "/A"},
		{"%1/..", entry.Either, "/B"},
		{"%2/b", entry.Files, "/A/b"},
		{"%0", entry.Files, "no such hit: %0 (the last list of results had 4)"},
		{"%2-5", entry.Files, "no such hit: %2-5 (the last list of results had 4)"},
	} {
		assert.Equal(t, c.want, outcome(t, f, resolve.ToDelete, c.text, c.kind), c.text)
	}
	_, _, err := f.Place.Resolver(t.Context(), resolve.ToChange).ParentAndName(target.Parse("%1-2/new", target.ShellWord))
	require.ErrorContains(t, err, "only one can stand here")

	f.Place.Results.Set(nil)
	assert.Empty(t, outcome(t, f, resolve.ToDelete, "%*", entry.Files))
	assert.Len(t, f.Notes(), 1)
}

func TestManyResultsAreFetchedTogether(t *testing.T) {
	f := kbtest.Start(t)
	var ids []string
	for _, file := range f.Fill("/A", 20) {
		ids = append(ids, file.ID)
	}
	f.Place.Results.Set(results.OfFiles(ids))
	found, err := find(t, f, resolve.ToRead, "%*", entry.Files)
	require.NoError(t, err)
	assert.Equal(t, ids, entry.IDsOf(found))
	assert.Len(t, f.Requests(""), 2)
}

func TestAMissSaysWhyAndWhatWasMeant(t *testing.T) {
	f := kbtest.Start(t, "/Legal/report.pdf")
	for text, want := range map[string]string{
		"/Legal/reprot.pdf":         `no such file: /Legal/reprot.pdf (did you mean "report.pdf"?)`,
		"/Legal/zebra":              `no such file: /Legal/zebra`,
		"/Legl/report.pdf":          `no such folder: /Legl (did you mean "Legal"?)`,
		"/Legal/typo/../report.pdf": `no such folder: /Legal/typo`,
		"/Legal":                    `no such file: /Legal (it is a folder)`,
		"/":                         `no such file: / (it is a folder)`,
		"":                          `a path must have 1 to 4096 characters`,
	} {
		assert.Equal(t, want, outcome(t, f, resolve.ToRead, text, entry.Files), text)
	}
}

func TestAFolderElsewhereIsSuggestedOnlyFromTheCache(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/Legal/Contracts/a", "/Sales/2025/contracts/b")
	assert.Equal(t, "no such folder: /Contracts", outcome(t, f, resolve.ToRead, "Contracts", entry.Folders))
	_, err := f.KB.Catalog.View(t.Context(), selection.Of(target.Root()), catalog.Freshness{})
	require.NoError(t, err)
	assert.Contains(t, outcome(t, f, resolve.ToRead, "Contracts", entry.Folders), `did you mean "/Legal/Contracts" or "/Sales/2025/contracts"?`)
}

func TestOnlyReadingAtTheRootFindsABareNameAnywhere(t *testing.T) {
	f := kbtest.Start(t, "/HR/remote-work.md", "/HR/twice.md", "/Legal/twice.md")
	assert.Equal(t, "/HR/remote-work.md", outcome(t, f, resolve.ToRead, "Remote-Work.md", entry.Files))
	for _, purpose := range []resolve.Purpose{resolve.ToChange, resolve.ToDelete} {
		assert.Contains(t, outcome(t, f, purpose, "remote-work.md", entry.Files), `did you mean "/HR/remote-work.md"? A change needs the path`)
	}
	assert.Contains(t, outcome(t, f, resolve.ToRead, "twice.md", entry.Files), "is ambiguous")
	assert.Equal(t, "no such file: /work.md", outcome(t, f, resolve.ToRead, "work.md", entry.Files))
	f.KB.Enter(f.Folder("/Legal"))
	assert.Equal(t, "no such file: /Legal/remote-work.md", outcome(t, f, resolve.ToRead, "remote-work.md", entry.Files))
}

func TestAShortListingServesOnlyTheVeryName(t *testing.T) {
	f := kbtest.Start(t, "/A/a")
	f.Answer("POST /content/infos", http.StatusOK, `{"contentInfos":[{"id":"cont_a","key":"Report.pdf"}],"totalCount":5}`)
	assert.Equal(t, "/A/Report.pdf", outcome(t, f, resolve.ToRead, "/A/Report.pdf", entry.Files))
	for _, path := range []string{"/A/report.pdf", "/A/other.pdf", "/A/*.pdf"} {
		_, err := find(t, f, resolve.ToRead, path, entry.Files)
		var incomplete *api.IncompleteError
		require.ErrorAs(t, err, &incomplete, path)
	}
}

func TestACurrentFolderThatIsGoneIsReported(t *testing.T) {
	f := kbtest.Start(t, "/A/a")
	f.KB.Enter(entry.Folder{}.Child(api.Folder{ID: "scope_deleted", Name: "A"}))
	assert.Contains(t, outcome(t, f, resolve.ToRead, "a", entry.Files), "the current folder is gone")
	assert.Equal(t, "/A/a", outcome(t, f, resolve.ToRead, "/A/a", entry.Files))
}

func TestAPathToMakeIsSplitWhereItStopsExisting(t *testing.T) {
	f := kbtest.Start(t, "/A/B/b")
	r := f.Place.Resolver(t.Context(), resolve.ToChange)
	existing, missing, err := r.Deepest(target.Literal("/a/b/C/D"))
	require.NoError(t, err)
	assert.Equal(t, "/A/B", existing.Path())
	assert.Equal(t, []string{"C", "D"}, missing)

	parent, name, err := r.ParentAndName(target.Literal("/a/New"))
	require.NoError(t, err)
	assert.Equal(t, "/A/New", parent.Join(name))
	_, _, err = r.ParentAndName(target.Literal("/A/C/D"))
	assert.True(t, entry.IsNotFound(err))
}

func TestForgottenQuotesStopAChange(t *testing.T) {
	f := kbtest.Start(t, "/A/old annual.txt", "/A/annual.txt", "/A/Q1 old reports/a", "/A/Q1/a")
	f.KB.Enter(f.Folder("/A"))
	for line, meant := range map[string]string{
		"old annual.txt":             "old annual.txt",
		"/A/OLD annual.txt none.txt": "/A/OLD annual.txt",
		"old *.txt":                  "old *.txt",
		"Q1 old reports":             "Q1 old reports",
		"none annual.txt":            "",
		"old /A/annual.txt":          "",
	} {
		found, misses, err := f.Place.TargetsToChange(t.Context(), target.ParseAll(strings.Fields(line), target.ShellWord), entry.Either)
		if meant != "" {
			assert.Equal(t, &resolve.UnquotedError{Name: meant}, err, line)
			continue
		}
		require.NoError(t, err, line)
		assert.Equal(t, []string{"/A/annual.txt"}, kbtest.Paths(found), line)
		assert.Len(t, misses, 1, line)
	}
}

func TestAStaleMemoryNeverGivesAnotherFoldersEntries(t *testing.T) {
	for name, list := range map[string]func(*resolve.Place) []entry.Entry{
		"children": func(p *resolve.Place) []entry.Entry {
			found, _ := p.Children(t.Context(), target.Literal("/Q1"), entry.Either)
			return found
		},
		"a pattern": func(p *resolve.Place) []entry.Entry {
			found, _ := p.Targets(t.Context(), []target.Target{target.Parse("/Q1/*", target.Argument)}, entry.Files)
			return found
		},
	} {
		cache := t.TempDir()
		assert.Equal(t, []string{"/Q1/a"}, kbtest.Paths(list(kbtest.StartCached(t, cache, "/Q1/a", "/Q2/b").Place)), name)
		assert.Equal(t, []string{"/Q1/b"}, kbtest.Paths(list(kbtest.StartCached(t, cache, "/Q2/a", "/Q1/b").Place)), name)
	}
}
