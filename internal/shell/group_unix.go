//go:build !windows

package shell

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// KillGroup ends a Shielded command that has started, and the processes that it started.
func KillGroup(child *exec.Cmd) error {
	// A Shielded command leads its own process group, which a negative id names.
	return syscall.Kill(-child.Process.Pid, syscall.SIGKILL)
}

// isJob is false where the terminal started us itself, so that no shell could bring us back.
func isJob() bool {
	session, err := unix.Getsid(0)
	return err == nil && session != syscall.Getpgrp()
}

// StopJob does what the terminal does for Ctrl-Z, and returns after fg. The signal
// takes a moment to arrive, and may be ignored, so there is a wait, and it has an end.
func StopJob() {
	const timeToStop = 250 * time.Millisecond
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	_ = syscall.Kill(0, syscall.SIGTSTP)
	select {
	case <-continued:
	case <-time.After(timeToStop):
	}
}
