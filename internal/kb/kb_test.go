package kb

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
)

func TestAnUnreadableFolderMakesOnlyItsSelectionsIncomplete(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.AddFolder("/A/closed")
	server.AddFolder("/A/close")
	k := New(api.New(server.Settings(), api.Options{}), Options{Unreadable: func() []string { return []string{"/A/closed"} }})
	for folder, whole := range map[string]bool{"/": false, "/A": false, "/A/closed": false, "/A/close": true} {
		_, errSearch := search.Hits(t.Context(), k.Place, selection.Of(target.Literal(folder)), search.Query{})
		_, errView := k.Catalog.View(t.Context(), selection.Of(target.Literal(folder)), catalog.Freshness{})
		_, errList := selection.Of(target.Literal(folder)).List(t.Context(), k.Place)
		assert.Equal(t, []bool{whole, whole, folder != "/A/closed"}, []bool{errSearch == nil, errView == nil, errList == nil}, folder)
		assert.True(t, api.Usable(errSearch) && api.Usable(errView) && api.Usable(errList), folder)
	}
}
