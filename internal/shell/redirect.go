package shell

import (
	"cmp"
	"errors"
	"io"
	"os"
	"strings"
)

// copyInput copies its input to wherever the user's redirection points. It first
// writes to descriptor 3, to tell us that the file is open. Any Unix shell can run it.
const copyInput = `/bin/sh -c 'test $# = 0 || { echo "the redirection must come last" >&2; exit 2; }; echo >&3; exec cat 3>&-' sh`

// redirectThroughShell lets a Unix shell open the file, so that ~, variables and
// quotes mean what the user is used to. run starts only once the file is open,
// so that no change is made whose report would be lost.
func (s *Shell) redirectThroughShell(redirection string, run func(io.Writer) error) error {
	opened, signal, err := os.Pipe()
	if err != nil {
		return err
	}
	defer opened.Close()
	defer signal.Close()
	child := s.child(copyInput + " " + redirection)
	child.ExtraFiles = []*os.File{signal}
	input, err := child.StdinPipe()
	if err != nil {
		return err
	}
	if err := errors.Join(child.Start(), signal.Close()); err != nil {
		return err
	}
	if _, err := opened.Read(make([]byte, 1)); err != nil {
		return childError(cmp.Or(child.Wait(), err))
	}
	return feed(child, input, run)
}

// redirectToFile opens the file itself. It is for Windows, which has no program that copies bytes unchanged.
func redirectToFile(redirection string, run func(io.Writer) error) error {
	target, appending := strings.CutPrefix(redirection, ">>")
	mode := os.O_APPEND
	if !appending {
		target = strings.TrimPrefix(redirection, ">")
		mode = os.O_TRUNC
	}
	name, err := fileName(target)
	if err != nil {
		return err
	}
	if strings.EqualFold(name, os.DevNull) {
		return run(io.Discard) // a device cannot always be truncated
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	err = run(file)
	return cmp.Or(err, file.Close())
}

// fileName reads one name as cmd.exe does, with "quotes" and %VARIABLES%. As in
// our other local paths, 'quotes' and a leading ~ work too.
func fileName(target string) (string, error) {
	target = strings.TrimSpace(target)
	target = strings.TrimSpace(strings.TrimSuffix(target, " 2>&1")) // a habit; errors stay on the screen
	var name strings.Builder
	var quote rune
	for i, c := range target {
		switch {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || (c == '\'' && i == 0)):
			quote = c
		case quote == 0 && strings.ContainsRune(" \t<>|&", c):
			return "", SyntaxError(`a > takes one file name, and must come last: put a name with spaces in "double quotes"`)
		default:
			name.WriteRune(c)
		}
	}
	if quote != 0 {
		return "", SyntaxError("the closing " + string(quote) + " is missing after >")
	}
	path := expandVariables(name.String())
	if strings.HasPrefix(path, "~/") || strings.HasPrefix(path, `~\`) {
		home, err := os.UserHomeDir()
		return home + path[1:], err
	}
	return path, nil
}

// expandVariables replaces each %NAME% that is set. Any other % stays, as at cmd.exe's prompt.
func expandVariables(text string) string {
	var expanded strings.Builder
	for {
		before, after, _ := strings.Cut(text, "%")
		name, rest, closed := strings.Cut(after, "%")
		if !closed {
			return expanded.String() + text
		}
		if value, set := os.LookupEnv(name); set {
			expanded.WriteString(before + value)
			text = rest
		} else {
			expanded.WriteString(before + "%")
			text = after
		}
	}
}
