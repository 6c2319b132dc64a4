package kb

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
)

func TestReadingMayGuessAndDeletingMayNot(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.AddFile("/Legal/draft.pdf", "").Title = "signed.pdf"
	for _, path := range []string{"/Legal/Report.pdf", "/Legal/TMP-policy.pdf", "/Legal/cafe\u0301.md", "/Legal/padded.md ", "/Legal/Old/a.md", "/Legal/Gene\u0300ve/a.md"} {
		server.AddFile(path, "")
	}
	elsewhere := server.AddFolder("/HR")
	k := New(api.New(server.Settings(), api.Options{}), Options{})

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
		read, err := k.Place.Entry(t.Context(), target.Parse(c.target, target.Argument), c.kind)
		require.NoError(t, err, c.target)
		assert.Equal(t, c.reads, read.Path(), c.target)

		for _, origin := range []target.Origin{target.Argument, target.Piped} {
			if origin == target.Piped && (target.HasWildcard(c.target) || strings.Contains(c.target, "..")) {
				continue
			}
			targets := []target.Target{target.Parse(c.target, origin)}
			plan, err := k.PlanRemove(t.Context(), targets)
			if c.kind == entry.Folders {
				plan, err = k.PlanRmdir(t.Context(), targets, true)
			}
			require.NoError(t, err)
			require.Len(t, plan.Steps, 1, c.target)
			if c.deletes {
				assert.Equal(t, read.ID(), plan.Pending()[0].ID, c.target)
			} else {
				require.ErrorContains(t, plan.Steps[0].Err, fmt.Sprintf("did you mean %q?", read.Name()), c.target)
			}
		}
	}
	_, _, err := k.PlanRemoveSelected(t.Context(), selection.Of(target.Literal("/Legal/old")))
	assert.ErrorContains(t, err, `did you mean "Old"?`)
}
