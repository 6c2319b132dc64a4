package words

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func marked(search, text string) string {
	var a Analyser
	var parts []string
	for match := range a.Matches(a.ParseQuery(search), text) {
		parts = append(parts, text[match.Start:match.End])
	}
	return strings.Join(parts, "|")
}

func TestWhatAQueryMatches(t *testing.T) {
	for _, c := range [][3]string{
		{"Kündigung", "Die Kündigungsfrist und Kuendigungen", "Kündigungsfrist|Kuendigungen"},
		{"Frist", "Kündigungsfristen, first", "Kündigungsfristen"},
		{"Zuerich Größe Hoehe", "Zürich Zurich GROESSE Höhe", "Zürich|Zurich|GROESSE|Höhe"},
		{"value", "values valued", "values|valued"},
		{"inde*", "indemnification, an index", "indemnification|index"},
		{"1250000", "1'250'000 or 1,250,000.50 or CHF1.250.000 or 1 250 000 or 250", "1'250'000|1,250,000.50|1.250.000|1 250 000"},
		{"1'250.50", "1250,50", "1250,50"},
		{"CH9300762011623852957", "CH93 0076 2011 6238 5295 7 2025", "CH93 0076 2011 6238 5295 7"},
		{"BE68 5390 0754 7034 and", "pay BE68539007547034", "BE68539007547034"},
		{"AT&T C++", "AT&T, C++.", "AT&T|C++"},
		{"email", "an e-mail", "e-mail"},
		{"example", "anna@example.com", "example"},
		{"FY2018", "FY2019 and 2018", "2018"},
		{"予算", "今年の予算案", "予算"},
		{"was ist die Frist", "was ist die Frist", "Frist"},
		{"die casting", "die", "die"},
		{"quel est le délai della IT", "le délai della it", "délai|it"},
		{"to be", "to be", "to|be"},
	} {
		assert.Equal(t, c[2], marked(c[0], c[1]), c[0])
	}
}

func FuzzTokens(f *testing.F) {
	f.Add("CHF1'250.50 CH93 0076 2011 6238 5295 7 a-b C++ 予算 e\u0301 1 250")
	f.Fuzz(func(t *testing.T, text string) {
		var a Analyser
		end := 0
		for match := range a.Matches(a.ParseQuery(text), text) {
			require.True(t, end <= match.Start && match.Start < match.End && match.End <= len(text))
			end = match.End
		}
	})
}
