package kb

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
)

// Package resolve tests which names are exact.
func TestEveryPlanThatDeletesNeedsTheExactName(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.AddFile("/Legal/Report.pdf", "")
	server.AddFile("/Legal/Old/a.md", "")
	k := New(api.New(server.Settings(), api.Options{}), Options{})

	for _, c := range []struct {
		kind   entry.Kind
		target string
		// reads is what the target stands for, and deletes says whether a deletion takes it so too.
		reads   string
		deletes bool
	}{
		{entry.Files, "/legal/Report.pdf", "/Legal/Report.pdf", true},
		{entry.Files, "/Legal/report.pdf", "/Legal/Report.pdf", false},
		{entry.Folders, "/legal/Old", "/Legal/Old", true},
		{entry.Folders, "/Legal/old", "/Legal/Old", false},
	} {
		read, err := k.Place.Entry(t.Context(), target.Parse(c.target, target.Argument), c.kind)
		require.NoError(t, err, c.target)
		assert.Equal(t, c.reads, read.Path(), c.target)

		for _, origin := range []target.Origin{target.Argument, target.Piped} {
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
