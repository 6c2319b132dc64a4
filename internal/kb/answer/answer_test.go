package answer

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCitationsAsModelsWriteThem(t *testing.T) {
	assert.Equal(t, []int{1, 2, 3, 10}, citations("a [source10] b [Source 2, source1] c [source1, 3] d [4] source5"))
}
