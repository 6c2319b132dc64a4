package words

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNaturalOrder(t *testing.T) {
	ordered := []string{
		"", "02.md", "2.md", "10.md", "99999999999999999999", "100000000000000000000",
		"a", "a/2", "a/10", "a b/1", "Annex 2", "annex 2", "annex 2a", "Annex 10",
		"Ärger", "Bank", "école", "Ende", "Straße 9", "Strasse 10", "v1.2", "v1.10", "Zebra", "報告２", "報告10",
	}
	for i, a := range ordered {
		for _, b := range ordered[i+1:] {
			assert.Less(t, NameKey(a), NameKey(b), "%q before %q", a, b)
		}
	}
	sorted := slices.Clone(ordered)
	slices.Reverse(sorted)
	SortByName(sorted, func(name string) string { return name })
	assert.Equal(t, ordered, sorted)
}
