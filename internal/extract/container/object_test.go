package container

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOLEPackagedFile(t *testing.T) {
	const stream = "\x00\x00\x00\x00\x02\x00a.txt\x00C:\\a.txt\x00\x00\x00\x03\x00\x02\x00\x00\x00t\x00\x04\x00\x00\x00text"
	name, content, _ := olePackagedFile([]byte(stream))
	assert.Equal(t, "a.txt text", name+" "+string(content))
	for size := range len(stream) {
		_, _, ok := olePackagedFile([]byte(stream[:size]))
		assert.False(t, ok)
	}
}
