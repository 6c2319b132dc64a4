package entry

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/api"
)

func TestWhatANameStandsFor(t *testing.T) {
	file := func(title, key string) Entry { return Entry{File: &api.File{ID: title, Title: title, Key: key}} }
	entries := []Entry{file("Report.pdf", "a"), file("REPORT.pdf", "b"), file("signed.pdf", "draft.pdf"), file("cafe\u0301.md ", "c"), file("Gene\u0300ve", "d")}
	listing := NewListing(entries)
	for typed, want := range map[string]struct{ forgiving, exact []string }{
		"Report.pdf":   {[]string{"Report.pdf"}, []string{"Report.pdf"}},
		"report.pdf":   {[]string{"Report.pdf", "REPORT.pdf"}, []string{}},
		"draft.pdf":    {[]string{"signed.pdf"}, []string{}},
		"caf\u00e9.md": {[]string{"cafe\u0301.md "}, []string{}},
		"Gen\u00e8ve":  {[]string{"Gene\u0300ve"}, []string{"Gene\u0300ve"}},
		"other":        {[]string{}, []string{}},
	} {
		assert.Equal(t, want.forgiving, IDsOf(Forgiving.Named(typed, entries)), typed)
		assert.Equal(t, want.forgiving, IDsOf(Forgiving.Named(typed, listing.Like(typed))), typed)
		assert.Equal(t, want.exact, IDsOf(Exact.Named(typed, entries)), typed)
	}
	assert.Equal(t, []string{"Report.pdf"}, IDsOf(Forgiving.Glob("Rep*", entries)))
	assert.Len(t, Forgiving.Glob("rep*", entries), 2)
	assert.Empty(t, Exact.Glob("rep*", entries))
}

func TestAMissSuggestsANameNearbyAndFoldersElsewhere(t *testing.T) {
	nearby := NewListing([]Entry{{Folder: Folder{}.Child(api.Folder{ID: "1", Name: "Finance"})}})
	miss := &NotFoundError{Kind: Folders, Name: "/Finanse", Typed: "Finanse", Nearby: []Listing{nearby}}
	miss.Elsewhere = func(name string) []string { return []string{"/Old/" + name, "/" + name} }
	assert.EqualError(t, miss, `no such folder: /Finanse (did you mean "Finance" or "/Old/Finanse"?)`)
}
