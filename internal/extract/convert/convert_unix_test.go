//go:build unix

package convert

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestConverterEndsWithItsChildren(t *testing.T) {
	c := converter{program: "sh", folder: t.TempDir()}
	beats := filepath.Join(c.folder, "beats")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error, 1)
	go func() {
		_, err := c.run(ctx, "-c", "while echo >>beats; do sleep 0.02; done & wait")
		ended <- err
	}()
	isBeating := func() bool { return os.Remove(beats) == nil }
	require.Eventually(t, isBeating, time.Minute, 10*time.Millisecond)
	cancel()
	require.ErrorIs(t, <-ended, context.Canceled)
	isBeating()
	assert.Never(t, isBeating, 200*time.Millisecond, 20*time.Millisecond)
}
