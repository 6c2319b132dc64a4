package heap

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func limitAfterCollection() int64 {
	runtime.GC()
	return debug.SetMemoryLimit(-1)
}

func TestTheLimitFollowsTheHeap(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	Restrain()
	assert.EqualValues(t, roomy, limitAfterCollection())
	large := make([]byte, roomy)
	require.Eventually(t, func() bool { return limitAfterCollection() > roomy*4/3 }, time.Minute, time.Millisecond)
	runtime.KeepAlive(large)
	require.Eventually(t, func() bool { return limitAfterCollection() == roomy }, time.Minute, time.Millisecond)
}

func TestAChosenLimitStays(t *testing.T) {
	const chosen = 2 * roomy
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(chosen))
	Restrain()
	assert.EqualValues(t, chosen, limitAfterCollection())
}
