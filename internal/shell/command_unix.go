//go:build !windows

package shell

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"syscall"
)

const (
	// copyInput says on descriptor 3 that its redirection has worked, and is valid in any shell.
	copyInput = `/bin/sh -c 'test $# = 0 || { echo "the redirection must come last" >&2; exit 2; }; echo >&3; exec cat 3>&-' sh`
	// keyBuffer is 1 so that keys typed ahead stay in the terminal for the next reader.
	keyBuffer = 1
)

// Command runs text in the user's shell.
func Command(text string) *exec.Cmd {
	return exec.Command(cmp.Or(os.Getenv("SHELL"), "/bin/sh"), "-c", text)
}

// startRedirected waits until the file is open, so that no change runs whose report would be lost.
func startRedirected(child *exec.Cmd) error {
	opened, signal, err := os.Pipe()
	if err != nil {
		return err
	}
	defer opened.Close()
	child.ExtraFiles = []*os.File{signal}
	if err := errors.Join(child.Start(), signal.Close()); err != nil {
		return err
	}
	if _, err := opened.Read(make([]byte, 1)); err != nil {
		return cmp.Or(child.Wait(), err)
	}
	return nil
}

// Shielded is a Command that a Ctrl-C at the terminal does not reach.
func Shielded(text string) *exec.Cmd {
	child := Command(text)
	child.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return child
}

// BrokenPipe reports that the reader of our output has left, as head does.
func BrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
