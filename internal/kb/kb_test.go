package kb

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

func TestAnUnreadableFolderMakesOnlyItsSelectionsIncomplete(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.AddFolder("/A/closed")
	server.AddFolder("/A/close")
	k := New(api.New(server.Settings(), api.Options{}), Options{Unreadable: func() []string { return []string{"/A/closed"} }})
	for folder, whole := range map[string]bool{"/": false, "/A": false, "/A/closed": false, "/A/close": true} {
		_, errSearch := k.Search(t.Context(), Selection{Folders: []string{folder}}, Query{})
		_, errView := k.View(t.Context(), Selection{Folders: []string{folder}}, Freshness{})
		_, errList := k.List(t.Context(), Selection{Folders: []string{folder}})
		assert.Equal(t, []bool{whole, whole, folder != "/A/closed"}, []bool{errSearch == nil, errView == nil, errList == nil}, folder)
		assert.True(t, api.Usable(errSearch) && api.Usable(errView) && api.Usable(errList), folder)
	}
}
