package cli

import (
	"sync"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/text/words"
)

// maxWaitingReports bounds the memory that a stalled reader of our output can cost.
const maxWaitingReports = 1000

// reportQueue writes to the console on behalf of a server's requests. The console
// blocks while nobody reads standard output or error, and a request must not.
type reportQueue struct {
	console *output.Console
	waiting chan func()
	drained chan struct{}

	mu      sync.Mutex
	closed  bool
	skipped int
}

// newReportQueue starts the writer. close must follow.
func newReportQueue(console *output.Console) *reportQueue {
	q := &reportQueue{console: console, waiting: make(chan func(), maxWaitingReports), drained: make(chan struct{})}
	go func() {
		defer close(q.drained)
		for write := range q.waiting {
			write()
			if len(q.waiting) == 0 {
				q.mentionSkipped()
			}
		}
		q.mentionSkipped()
	}()
	return q
}

// add never waits. With a full queue it only counts the report.
func (q *reportQueue) add(write func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed || len(q.waiting) == cap(q.waiting) {
		q.skipped++
		return
	}
	q.waiting <- write
}

func (q *reportQueue) note(text string) { q.add(func() { q.console.Note(text) }) }

func (q *reportQueue) mentionSkipped() {
	q.mu.Lock()
	skipped := q.skipped
	q.skipped = 0
	q.mu.Unlock()
	if skipped > 0 {
		q.console.Note(words.CountAre(skipped, "note") + " left out, because the output was not read fast enough")
	}
}

// close returns when every waiting report is written.
func (q *reportQueue) close() {
	q.mu.Lock()
	q.closed = true
	close(q.waiting)
	q.mu.Unlock()
	<-q.drained
}
