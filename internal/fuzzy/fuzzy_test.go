package fuzzy

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk/packed"
)

func rank(t *testing.T, q Query, names ...string) (found []string) {
	t.Helper()
	fileNames, err := packed.PackStrings(len(names), func(i int) string { return names[i] })
	require.NoError(t, err)
	folderNames, err := packed.PackStrings(1, func(int) string { return "" })
	require.NoError(t, err)
	c := Corpus{FileNames: fileNames, FolderNames: folderNames, FileFolders: packed.PackInts(make([]uint32, len(names))), Parents: packed.PackInts([]uint32{0}), TopPath: "Legal"}
	index, err := NewIndex(c)
	require.NoError(t, err)
	q.MinScore, q.Limit = 0.6, 10
	files := make([]int, len(names))
	for i := range files {
		files[i] = i
	}
	matches, _, err := Rank(c, index, slices.Values(files), q)
	require.NoError(t, err)
	for _, match := range matches {
		found = append(found, names[match.File])
	}
	return found
}

func TestWhatPeopleRemember(t *testing.T) {
	names := []string{"annual_report_2024.pdf", "annual_report_2025.pdf", "Réunion Plénière.docx", "SecurityDiscussionNotes.pptx", "自己認証事例紹介.pdf", "Straße.md", "report.pdf"}
	for query, want := range map[string][]string{
		"2025 report annual": {names[1]},
		"ann rep 2024":       {names[0]},
		"annuel reprot 2024": {names[0]},
		"annualreport 2024":  {names[0]},
		"pleniere":           {names[2]},
		"discusion":          {names[3]},
		"securitydiscussion": {names[3]},
		"legal notes":        {names[3]},
		"認証事例":               {names[4]},
		"strasse":            {names[5]},
		"report":             {names[6], names[0], names[1]},
		"report 2026":        nil,
		"xqzvk":              nil,
		"***":                nil,
	} {
		assert.Equal(t, want, rank(t, Query{Text: query}, names...), query)
	}
	assert.Empty(t, rank(t, Query{Text: "legal notes", MatchOn: OnKey}, names...))
	assert.Empty(t, rank(t, Query{Text: "REPORT", CaseSensitive: true}, names...))
}

func TestTheBestSurviveManyMatches(t *testing.T) {
	names := append(slices.Repeat([]string{"old draft plan.pdf"}, 1000), "plan.pdf")
	assert.Equal(t, "plan.pdf", rank(t, Query{Text: "plan"}, names...)[0])
}

// The values are what Python 3.11 gives.
func TestRatioEqualsDifflib(t *testing.T) {
	long := strings.Repeat("annual report ", 15) + "xyz"
	for _, c := range []struct {
		a, b string
		want float64
	}{
		{"contract_2024", "contract_2024_final.pdf", 0.7222222222222222},
		{"tide", "diet", 0.25},
		{"diet", "tide", 0.5},
		{"abxcd", "abcd", 0.8888888888888888},
		{"zürich", "zurich.md", 0.6666666666666666},
		{"q", "a", 0.0},
		{"report xyz", long, 0.08968609865470852},
		{"annual report", long, 0.11504424778761062},
		{"port an", long, 0.0},
	} {
		assert.InDelta(t, c.want, new(sequenceMatcher).ratio([]rune(c.a), []rune(c.b)), 1e-15, c.a)
	}
}

func TestHighlightsAndNearest(t *testing.T) {
	assert.Equal(t, [][2]int{{7, 13}}, Highlights("reprot", "/AnnualReport.pdf"))
	assert.Equal(t, "Finance", Nearest("finanse", []string{"Legal", "Finance"}))
	assert.Empty(t, Nearest("zzz", []string{"Legal", "Finance"}))
}
