//go:build unix

package browse

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// stopJob stops the program until the shell continues it. Without job control the system
// ignores the signal, and Bubble Tea's own way to suspend would then wait for ever.
func stopJob() {
	const timeToStop = 200 * time.Millisecond
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	_ = syscall.Kill(0, syscall.SIGTSTP)
	select {
	case <-continued:
	case <-time.After(timeToStop):
	}
}
