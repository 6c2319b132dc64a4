// Package progress says how far a long job has come.
package progress

import (
	"sync/atomic"
	"time"
)

// Update is the state of a job at one moment.
type Update struct {
	Doing       string
	Done, Total int64
	InBytes     bool
	// Left is the time that the job may still take, or 0. An Estimator fills it in.
	Left time.Duration
}

// Meter adds up the bytes of parallel transfers, which write to it.
type Meter struct {
	Doing string
	// Total must be complete before the first write.
	Total  int64
	Report func(Update)

	done atomic.Int64
}

func (m *Meter) Write(p []byte) (int, error) {
	// A transfer that is tried again counts its bytes twice.
	done := min(m.done.Add(int64(len(p))), m.Total)
	m.Report(Update{Doing: m.Doing, Done: done, Total: m.Total, InBytes: true})
	return len(p), nil
}
