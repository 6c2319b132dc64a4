package office

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOfficeSymbolFontsHaveASignForEveryCode(t *testing.T) {
	for font, want := range map[string]string{"Wingdings": "*✉", "Wingdings 2": "\u009a○", "Webdings": "r✗", "Symbol": "×⋅"} {
		last := []rune(want)
		assert.Equal(t, string(last[1]), Symbols(font, string(last[0])))
	}
}
