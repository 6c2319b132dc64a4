package catalog_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/kbtest"
)

func cachedWillDo() catalog.Freshness { return catalog.Freshness{MaxAge: time.Hour} }

func folders(paths ...string) (sel selection.Selection) {
	for _, path := range paths {
		sel.Folders = append(sel.Folders, target.Literal(path))
	}
	return sel
}

// find gives the paths of the selected files.
func find(t *testing.T, f *kbtest.Fixture, sel selection.Selection, fresh catalog.Freshness) []string {
	t.Helper()
	view, err := f.KB.Catalog.View(t.Context(), sel, fresh)
	require.NoError(t, err)
	return kbtest.Paths(slices.Collect(view.Entries()))
}
