package progress

import "time"

const (
	// settlingTime is how long a job runs before its pace means anything.
	settlingTime = 3 * time.Second
	// memory is long enough to span the pauses of a limit by the minute.
	memory = time.Minute
)

// Estimator works out the time left from the pace of the last minute or two.
type Estimator struct {
	doing        string
	older, newer mark
}

type mark struct {
	at   time.Time
	done int64
}

// Left takes the next update, and gives the time left, or 0 if it cannot tell.
func (e *Estimator) Left(u Update, now time.Time) time.Duration {
	here := mark{now, u.Done}
	if u.Doing != e.doing || u.Done < e.newer.done {
		*e = Estimator{doing: u.Doing, older: here, newer: here}
	} else if now.Sub(e.newer.at) >= memory {
		e.older, e.newer = e.newer, here
	}
	if u.Done >= u.Total {
		e.doing = "" // the next job may have the same name
		return 0
	}
	took, done := now.Sub(e.older.at), u.Done-e.older.done
	if took < settlingTime || done <= 0 {
		return 0
	}
	return time.Duration(float64(took) * float64(u.Total-u.Done) / float64(done))
}
