// Package viewer shows files in the system's viewer, and refuses those that the system would run.
package viewer

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
	"unicode"
)

// Variable names the command that replaces the system's viewer.
const Variable = "UNIQUE_OPENER"

const (
	// startTime is how long a viewer has to report a failure. One that runs longer is showing the file.
	startTime = time.Second
	// maxPrinted bounds what is passed on of a viewer's output.
	maxPrinted = 1 << 20
)

// Viewer is a program and its first arguments.
type Viewer struct{ words []string }

// Find gives the viewer that override names, or the system's if that is empty.
func Find(override string) (Viewer, error) {
	override = strings.TrimSpace(override)
	if override == "" {
		words := systemCommand()
		if _, err := exec.LookPath(words[0]); err != nil {
			return Viewer{}, fmt.Errorf("there is no viewer, as %s is not installed: name one in %s, or use read, cat or download", words[0], Variable)
		}
		return Viewer{words}, nil
	}
	// A path with spaces needs no quotes if it stands alone.
	if _, err := exec.LookPath(override); err == nil {
		return Viewer{[]string{override}}, nil
	}
	words, err := splitWords(override)
	if err == nil {
		_, err = exec.LookPath(words[0])
	}
	if err != nil {
		return Viewer{}, fmt.Errorf("the viewer in %s cannot be run: %w", Variable, err)
	}
	return Viewer{words}, nil
}

func systemCommand() []string {
	switch runtime.GOOS {
	case "darwin":
		return []string{"open"}
	case "windows":
		return []string{"rundll32", "url.dll,FileProtocolHandler"} // "start" would pass the name through cmd.exe
	}
	return []string{"xdg-open"}
}

// splitWords splits at spaces outside quotes. Backslashes stay, for the paths of Windows.
func splitWords(command string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range command + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
			inWord = true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words = append(words, word.String())
			word.Reset()
			inWord = false
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	return words, nil
}

// Show starts the viewer on a file that passes Check, and does not wait for the user to close it.
// The viewer gets no terminal. If it ends at once, Show gives what it printed.
func (v Viewer) Show(ctx context.Context, file string) (printed string, err error) {
	// An absolute path cannot be taken for a flag or a URL.
	if file, err = filepath.Abs(file); err != nil {
		return "", err
	}
	if err := Check(file); err != nil {
		return "", err
	}
	return v.start(ctx, file)
}

// CheckLink refuses what is no web address, since the system would hand it to some other program.
func CheckLink(link string) error {
	address, err := url.Parse(link)
	if err != nil || address.Host == "" || (address.Scheme != "http" && address.Scheme != "https") {
		return fmt.Errorf("its link %.200q is no http or https address, so it is not opened", link)
	}
	return nil
}

// ShowLink is Show for an address that passes CheckLink.
func (v Viewer) ShowLink(ctx context.Context, link string) (printed string, err error) {
	if err := CheckLink(link); err != nil {
		return "", err
	}
	return v.start(ctx, link)
}

func (v Viewer) start(ctx context.Context, what string) (printed string, err error) {
	stdout, err := newCapture()
	if err != nil {
		return "", err
	}
	defer stdout.discard()
	stderr, err := newCapture()
	if err != nil {
		return "", err
	}
	defer stderr.discard()

	cmd := exec.CommandContext(context.WithoutCancel(ctx), v.words[0], slices.Concat(v.words[1:], []string{what})...)
	cmd.Stdout = stdout.file
	cmd.Stderr = stderr.file
	cmd.SysProcAttr = detached()
	if err := cmd.Start(); err != nil {
		return "", fmt.Errorf("the viewer did not start: %w", err)
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	select {
	case err = <-ended:
	case <-time.After(startTime):
		return "", nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if err == nil {
		return stdout.text(), nil
	}
	lines := strings.Split(strings.TrimSpace(stderr.text()), "\n")
	reason := strings.TrimSuffix(err.Error()+": "+lines[len(lines)-1], ": ")
	return "", fmt.Errorf("the viewer %s failed (%.300s); %s names another", v.words[0], reason, Variable)
}

// capture takes a viewer's output. It is a file, since a pipe would break a viewer that outlives us.
type capture struct{ file *os.File }

func newCapture() (capture, error) {
	path := filepath.Join(os.TempDir(), "unique-cli-viewer-"+rand.Text())
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|deleteOnClose, 0o600)
	return capture{file}, err
}

func (c capture) text() string {
	data, _ := io.ReadAll(io.NewSectionReader(c.file, 0, maxPrinted))
	return string(data)
}

func (c capture) discard() {
	_ = c.file.Close()
	_ = os.Remove(c.file.Name())
}
