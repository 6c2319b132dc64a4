//go:build unix

package convert

import (
	"os/exec"
	"syscall"
)

// runWithChildren ends the whole process group, since soffice is only a launcher.
func runWithChildren(command *exec.Cmd) error {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	if err := command.Start(); err != nil {
		return err
	}
	err := command.Wait()
	_ = command.Cancel() // it fails if no child is left
	return err
}

func usualPlaces(program string) []string {
	places := []string{program, "/opt/homebrew/bin/" + program, "/usr/local/bin/" + program}
	if program == "soffice" {
		places = append(places, "libreoffice", "/Applications/LibreOffice.app/Contents/MacOS/soffice")
	}
	return places
}
