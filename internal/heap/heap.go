// Package heap keeps garbage from doubling the memory of a large listing.
package heap

import (
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// roomy is the bytes that Go may use, as long as what is live takes no more than fits.
	roomy = 360_000_000
	fits  = 310_000_000
	// growth is how much faster than the live heap the limit rises past that. It soon leaves the collector to its usual pace.
	growth = 3
)

// Restrain sets a soft memory limit, and sets it anew after each collection. It does
// nothing once something else has chosen a limit, such as the variable GOMEMLIMIT.
//
// A fixed limit would not do: a heap that needs more would be collected without a pause.
func Restrain() { adjust(math.MaxInt64) }

func adjust(lastSet int64) {
	if debug.SetMemoryLimit(-1) != lastSet { // a negative limit only asks
		return
	}
	limit := int64(roomy)
	// The first reading of a metric takes time that a short command should not spend.
	if lastSet != math.MaxInt64 {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		limit += growth * max(int64(live[0].Value.Uint64())-fits, 0)
	}
	if limit != lastSet {
		debug.SetMemoryLimit(limit)
	}
	// An object with a pointer gets a block of its own, so the next collection frees it.
	runtime.AddCleanup(new(*byte), adjust, limit)
}
