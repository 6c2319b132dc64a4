package shell

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// KillGroup ends a Shielded command that has started, and the processes that it started.
func KillGroup(child *exec.Cmd) error {
	// Windows cannot kill a process group, but taskkill /T follows the tree of children.
	taskkill := filepath.Join(os.Getenv("SystemRoot"), "System32", "taskkill.exe")
	if err := exec.Command(taskkill, "/T", "/F", "/PID", strconv.Itoa(child.Process.Pid)).Run(); err != nil {
		return errors.Join(err, child.Process.Kill())
	}
	return nil
}

// isJob is false, since Windows has no job control.
func isJob() bool { return false }

// StopJob does nothing here.
func StopJob() {}
