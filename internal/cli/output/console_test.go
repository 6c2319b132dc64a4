package output

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/progress"
)

// countUp reports one step a second.
func countUp(console *Console, doing string, steps, total int64) {
	for done := range steps {
		console.Progress(progress.Update{Doing: doing, Done: done, Total: total})
		time.Sleep(time.Second)
	}
}

func TestALogGetsProgressRarelyAndOnlyIfWanted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		console := NewConsole(&log, nil)
		countUp(console, "Reading files", 10, 20)
		console.LogsProgress = func() bool { return true }
		countUp(console, "Listing files", 30, 183)
		countUp(console, "Naming folders", 10, 20)
		assert.Equal(t, "Listing files 3 of 183, about 3 min left\nNaming folders 4 of 20, about 16 s left\n", log.String())
	})
}

func TestProgressStaysOnATerminalDuringAWait(t *testing.T) {
	t.Setenv("TERM", "xterm")
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		console := NewConsole(&screen, func() int { return 80 })
		countUp(console, "Listing files", 5, 20)
		console.NoteAboveProgress("waiting")
		synctest.Wait()
		assert.Contains(t, screen.String(), "waiting\n\rListing files 4 of 20, about 16 s left [####")
	})
}

func TestAQuietCommandLogsNoProgressButTheNextDoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		console := NewConsole(&log, nil)
		console.LogsProgress = func() bool { return true }
		console.Quiet()
		countUp(console, "Listing files", 30, 183)
		console.NoteAboveProgress("waiting")
		console.Note("trouble")
		assert.Equal(t, "trouble\n", log.String())
		console.Begin("find", "never")
		countUp(console, "Listing files", 30, 183)
		assert.Contains(t, log.String(), "Listing files")
	})
}
