package shell

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// keyBuffer holds the longest sequence that readline makes of one key.
const keyBuffer = 16

// Command runs text in the user's shell.
func Command(text string) *exec.Cmd {
	child := exec.Command(cmp.Or(os.Getenv("COMSPEC"), "cmd.exe"))
	// cmd.exe has its own quoting, which exec's would spoil.
	child.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /S /C "` + text + `"`}
	return child
}

// Shielded is a Command that a Ctrl-C at the terminal does not reach.
func Shielded(text string) *exec.Cmd {
	child := Command(text)
	child.SysProcAttr.CreationFlags = syscall.CREATE_NEW_PROCESS_GROUP
	return child
}

// BrokenPipe reports that the reader of our output has left.
func BrokenPipe(err error) bool {
	const pipeIsClosing = syscall.Errno(232)
	return errors.Is(err, syscall.ERROR_BROKEN_PIPE) || errors.Is(err, pipeIsClosing)
}
