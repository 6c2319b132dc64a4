package convert

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// runWithChildren ends the whole tree of processes, since soffice is only a launcher.
func runWithChildren(command *exec.Cmd) error {
	command.Cancel = func() error {
		return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(command.Process.Pid)).Run()
	}
	return command.Run()
}

func usualPlaces(program string) []string {
	installed := `Tesseract-OCR\tesseract.exe`
	if program == "soffice" {
		installed = `LibreOffice\program\soffice.com`
	}
	places := []string{program}
	for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)"} {
		if folder := os.Getenv(variable); folder != "" {
			places = append(places, filepath.Join(folder, installed))
		}
	}
	return places
}
