package output

import (
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/stretchr/testify/assert"
)

func TestCutMiddle(t *testing.T) {
	assert.Equal(t, "report.pdf", CutMiddle("report.pdf", 10))
	assert.Equal(t, "annual…25.pdf", CutMiddle("annual-report-2025.pdf", 13))
	assert.Equal(t, "年次…書.pdf", CutMiddle("年次財務諸表報告書.pdf", 12))
	for _, text := range []string{"annual-report-2025.pdf", "年次財務諸表報告書.pdf", "e\u0301e\u0301e\u0301 👩‍👩‍👧 👩‍👩‍👧 e\u0301"} {
		for width := range 25 {
			assert.LessOrEqual(t, ansi.StringWidth(CutMiddle(text, width)), width, text)
		}
	}
}
