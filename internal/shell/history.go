package shell

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"unique-cli/internal/disk"
)

const (
	historyHeader = "# unique-cli history 1\n"
	// maxHistory is how many lines are offered. The file may grow to twice that, so that it is rarely rewritten.
	maxHistory = 5000
)

// History is a file of typed lines, oldest first, which several prompts may share.
type History struct{ Path string }

// Lines gives the latest lines.
func (h History) Lines() ([]string, error) {
	data, err := os.ReadFile(h.Path)
	if errors.Is(err, fs.ErrNotExist) || (err != nil && !h.writable()) {
		return nil, nil
	}
	text, known := strings.CutPrefix(string(data), historyHeader)
	if err == nil && !known && strings.HasPrefix(text, "# unique-cli history") {
		return nil, fmt.Errorf("%s needs a newer unique-cli", h.Path)
	}
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) > 2*maxHistory && h.writable() {
		lines = lines[len(lines)-maxHistory:]
		err = disk.WriteBytes(h.Path, []byte(historyHeader+strings.Join(lines, "\n")+"\n"))
	}
	return lines[max(len(lines)-maxHistory, 0):], err
}

// writable is false for an account without a home of its own. Its history lasts as long as the prompt.
func (h History) writable() bool { return h.Path != "" && disk.CanWrite(filepath.Dir(h.Path)) }

func (h History) add(line string) error {
	if !h.writable() {
		return nil
	}
	if err := disk.MakeDir(filepath.Dir(h.Path)); err != nil {
		return err
	}
	f, err := os.OpenFile(h.Path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	if info, err := f.Stat(); err == nil && info.Size() == 0 {
		line = historyHeader + line
	}
	_, err = f.WriteString(line + "\n")
	return errors.Join(err, f.Close())
}
