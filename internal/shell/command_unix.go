//go:build !windows

package shell

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// keyBuffer is 1 so that keys typed ahead stay in the terminal for the next reader.
const keyBuffer = 1

// Command runs text in the user's shell.
func Command(text string) *exec.Cmd {
	return exec.Command(cmp.Or(os.Getenv("SHELL"), "/bin/sh"), "-c", text)
}

// Shielded is a Command that a Ctrl-C at the terminal does not reach.
func Shielded(text string) *exec.Cmd {
	child := Command(text)
	child.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return child
}

// BrokenPipe reports that the reader of our output has left, as head does.
func BrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
