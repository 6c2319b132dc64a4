package disk

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFileIsReplacedThoughAnotherRunIsReadingIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, WriteBytes(path, []byte("old")))
	reader, err := os.Open(path)
	require.NoError(t, err)
	defer reader.Close()

	require.NoError(t, Write(path, func(w io.Writer) error {
		time.AfterFunc(patience/10, func() { _ = reader.Close() })
		_, err := io.WriteString(w, "new")
		return err
	}))
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "new", string(stored))
}
