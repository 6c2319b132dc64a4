package office

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOfficeNumberFormats(t *testing.T) {
	for format, want := range map[string]string{
		"decimal": "28", "lowerLetter": "bb", "lowerRoman": "xxviii", "ordinal": "28th", "none": "",
		"cardinalText": "Twenty-eight", "ordinalText": "Twenty-eighth", "chineseCounting": "二十八",
	} {
		assert.Equal(t, want, ListNumber(format, 28))
	}
	assert.Equal(t, "2000000000", ListNumber("lowerLetter", 2_000_000_000))
}
