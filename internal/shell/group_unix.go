//go:build !windows

package shell

import (
	"os/exec"
	"syscall"
)

// KillGroup ends a Shielded command that has started, and the processes that it started.
func KillGroup(child *exec.Cmd) error {
	// A Shielded command leads its own process group, which a negative id names.
	return syscall.Kill(-child.Process.Pid, syscall.SIGKILL)
}
