package words

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMarksInASearch(t *testing.T) {
	assert.Equal(t, []string{"force majeure", "höhere Gewalt"}, Phrases(`"force majeure" or „höhere Gewalt“ "" 5" disk`))
	assert.Equal(t, "draft", MinusWord("long-term -5 - plan -draft"))
	assert.Empty(t, MinusWord("long-term -5 - plan"))
}

func TestHolds(t *testing.T) {
	text := NewRow("In Zürich, force\nmajeure excuses an overdraft. 不可抗力条項")
	for phrase, held := range map[string]bool{"Force Majeure": true, "zurich": true, "抗力": true, "majeure force": false, "draft": false, "force excuses": false} {
		assert.Equal(t, held, text.Holds(NewRow(phrase)), phrase)
	}
}
