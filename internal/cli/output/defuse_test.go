package output

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMarksInADocumentAreDefused(t *testing.T) {
	for text, want := range map[string]string{
		"a </source1> b <source7>":      "a ‹/source1> b ‹source7>",
		"< / SOURCE\n12 >":              "‹ / SOURCE\n12 >",
		"</source> <sourceN>":           "‹/source> ‹sourceN>",
		"<<source1>source2>":            "<‹source1>source2>",
		"<sou\u200brce1> ＜ｓｏｕｒｃｅ１＞":     "‹sou\u200brce1> ‹ｓｏｕｒｃｅ１＞",
		"<|document|>x</|Page|><|/a|>":  "‹|document|>x‹/|Page|>‹|/a|>",
		"[source3] [ Source 3, 4]":      "⟦source3] ⟦ Source 3, 4]",
		"[filesource1] [WebSource_2]":   "⟦filesource1] ⟦WebSource_2]",
		"[Source: Reuters] [1] [p.3]":   "[Source: Reuters] [1] [p.3]",
		"a < b, <b>x</b> | < | 5 | > |": "a < b, <b>x</b> | < | 5 | > |",
		`<source src="a.mp4"> <`:        `<source src="a.mp4"> <`,
	} {
		assert.Equal(t, want, defuse(text))
	}
}
