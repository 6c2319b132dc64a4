package shell

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"strings"
)

const errNotLast = SyntaxError(`a > takes one file name, and must come last: put a name with spaces in "double quotes"`)

// redirect opens the file itself where it can, so that it decides when the file is emptied.
func (s *Shell) redirect(redirection string, run func(io.Writer) error) error {
	target, appending := strings.CutPrefix(redirection, ">>")
	if !appending {
		target = strings.TrimPrefix(target, ">")
	}
	target = strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(target), " 2>&1")) // a habit; errors stay on the screen
	nameOf := s.expandName
	if runtime.GOOS == "windows" {
		nameOf = fileName
	}
	name, err := nameOf(target)
	switch {
	case errors.Is(err, errNeedsShell):
		return s.redirectThroughShell(redirection, run)
	case err != nil:
		return err
	}
	return s.redirectToFile(name, appending, run)
}

var errNeedsShell = errors.New("the redirection is more than a file's name")

// expandName asks a Unix shell, so that ~, variables and quotes mean what the user is used to.
func (s *Shell) expandName(target string) (string, error) {
	unquoted := regexp.MustCompile(`\\.|'[^']*'|"(\\.|[^"\\])*"`).ReplaceAllString(target, "")
	if strings.ContainsAny(unquoted, "<>|&") {
		return "", errNeedsShell
	}
	child := Command(`printf '%s\0' ` + target)
	child.Stderr = s.Err
	printed, err := child.Output()
	name, others, _ := strings.Cut(string(printed), "\x00")
	switch {
	case err != nil || others == "":
		return name, childError(err)
	case strings.ContainsAny(unquoted, "$`*?["):
		return "", errNeedsShell // some shells split and match an argument, but not the name after a >
	}
	return "", errNotLast
}

// copyInput copies its input to wherever the user's redirection points. It first
// writes to descriptor 3, to tell us that the file is open. Any Unix shell can run it.
const copyInput = `/bin/sh -c 'test $# = 0 || { echo "the redirection must come last" >&2; exit 2; }; echo >&3; exec cat 3>&-' sh`

// redirectThroughShell is for forms such as >&2. run starts only once the shell has opened the file.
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

// redirectToFile opens the file before run starts, so that no change is made whose report would
// be lost. A command that is refused, and has written nothing, leaves the disk as it was.
func (s *Shell) redirectToFile(name string, appending bool, run func(io.Writer) error) error {
	if strings.EqualFold(name, os.DevNull) {
		return run(io.Discard)
	}
	mode := os.O_WRONLY | os.O_CREATE
	if appending {
		mode |= os.O_APPEND
	}
	_, err := os.Lstat(name)
	isNew := errors.Is(err, fs.ErrNotExist)
	file, err := os.OpenFile(name, mode, 0o666)
	if err != nil {
		return err
	}
	output := &outputFile{file: file, appending: appending}
	err = run(output)
	if output.begun || !s.Refused(err) {
		return cmp.Or(err, output.begin(), file.Close())
	}
	_ = file.Close()
	if isNew {
		_ = os.Remove(name)
	}
	return err
}

// outputFile keeps what a file holds until the first write.
type outputFile struct {
	file             *os.File
	appending, begun bool
}

func (o *outputFile) Write(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	if err := o.begin(); err != nil {
		return 0, err
	}
	return o.file.Write(p)
}

func (o *outputFile) begin() error {
	keeps := o.begun || o.appending
	o.begun = true
	if keeps {
		return nil
	}
	info, err := o.file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	return o.file.Truncate(0)
}

// fileName reads one name as cmd.exe does, with "quotes" and %VARIABLES%. As in
// our other local paths, 'quotes' and a leading ~ work too.
func fileName(target string) (string, error) {
	var name strings.Builder
	var quote rune
	for i, c := range target {
		switch {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || (c == '\'' && i == 0)):
			quote = c
		case quote == 0 && strings.ContainsRune(" \t<>|&", c):
			return "", errNotLast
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
