package config

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"unique-cli/internal/text/textfile"
)

// maxSettingsSize bounds a file of settings, and also all that its ${NAME}s expand to.
const maxSettingsSize = 1 << 20

const howToKeepADollar = "if the $ is part of the value, put the value in single quotes"

// envFile holds the variables of an --env-file.
type envFile struct {
	path      string
	variables map[string]variable
	getenv    func(string) string
	// encodingGuessed is set for a file that is not valid Unicode.
	encodingGuessed bool
	// expanded counts the bytes that have replaced a ${NAME} so far.
	expanded int
}

// variable keeps its error until it is used, because the file may also hold
// the variables of other programs, written by their rules.
type variable struct {
	value string
	line  int
	err   error
}

func readEnvFile(path string, getenv func(string) string) (*envFile, error) {
	text, err := textfile.ReadFile(path, maxSettingsSize)
	if err != nil {
		return nil, fmt.Errorf("--env-file: %w", err)
	}
	assignments, err := parseAssignments(text.Content)
	if err != nil {
		return nil, fmt.Errorf("--env-file: %s: %w", path, err)
	}
	file := &envFile{path: path, variables: map[string]variable{}, getenv: getenv, encodingGuessed: text.Guessed}
	for _, a := range assignments {
		file.variables[a.name] = file.evaluate(a)
	}
	return file, nil
}

func (f *envFile) settings() (Settings, error) {
	var firstErr error
	settings := FromVariables(func(name string) string {
		firstErr = cmp.Or(firstErr, f.variables[name].err)
		return f.variables[name].value
	})
	if firstErr != nil {
		return Settings{}, firstErr
	}
	if settings == (Settings{}) {
		return Settings{}, fmt.Errorf("--env-file: %s sets none of the UNIQUE_ variables", f.path)
	}
	return settings, nil
}

// refuseEmptyBase fails if the file has a line for the server's address, and leaves it empty.
func (f *envFile) refuseEmptyBase() error {
	for _, name := range []string{baseVariable, toolkitBaseVariable} {
		if base, written := f.variables[name]; written && cleanURL(base.value) == "" {
			return fmt.Errorf("--env-file: %s: line %d: %s is empty: give the server's address, or remove the line", f.path, base.line, name)
		}
	}
	return nil
}

func (f *envFile) evaluate(a assignment) variable {
	value, err := f.expand(a)
	if f.encodingGuessed && strings.ContainsFunc(clean(a.text), func(r rune) bool { return r > unicode.MaxASCII }) {
		err = errors.New("has characters in an unknown encoding: save the file as UTF-8")
	}
	if err != nil {
		err = fmt.Errorf("--env-file: %s: line %d: %s %w", f.path, a.line, a.name, err)
	}
	return variable{value: value, line: a.line, err: err}
}

// expand replaces the escapes and the references to other variables.
func (f *envFile) expand(a assignment) (string, error) {
	switch {
	case a.quote == '\'':
		return a.text, nil
	case a.unclear:
		return "", errors.New("starts with a # that may begin a comment: put the value in single quotes, or a space after the #")
	case strings.HasPrefix(a.text, "$("):
		return "", errors.New("starts with $(, and commands are not run: " + howToKeepADollar)
	}
	escapes := escapesOf(a)
	var value strings.Builder
	for at := 0; at < len(a.text); {
		rest := a.text[at:]
		piece, length := rest[:1], 1
		switch {
		case rest[0] == '\\' && len(rest) > 1 && escapes[rest[1]] != "":
			piece, length = escapes[rest[1]], 2
		case rest[0] == '$':
			var err error
			if piece, length, err = f.substitute(a, at); err != nil {
				return "", err
			}
		}
		value.WriteString(piece)
		at += length
	}
	return value.String(), nil
}

// escapesOf gives what a character means after a backslash. Any other backslash stays.
func escapesOf(a assignment) map[byte]string {
	if a.quote == 0 || a.name == caFileVariable { // C:\new\root.pem holds no line breaks
		return map[byte]string{'$': "$"}
	}
	return map[byte]string{'$': "$", '"': `"`, '\\': `\`, 'n': "\n", 'r': "\r"}
}

// substitute gives the value for the $ at an offset, and the length of the text that it replaces.
func (f *envFile) substitute(a assignment, at int) (value string, length int, err error) {
	name, length, braced := cutReference(a.text[at:])
	if name == "" && braced {
		return "", 0, errors.New("has a ${ that is not of the form ${NAME}: " + howToKeepADollar)
	}
	if name == "" {
		return "$", 1, nil
	}
	// In ab$HOME, the $ is more likely a character of a key than a reference to the environment.
	insideWord := at > 0 && isWordCharacter(rune(a.text[at-1]))
	earlier, isEarlier := f.variables[name]
	switch {
	case earlier.err != nil:
		return "", 0, fmt.Errorf("uses the value of line %d, which has an unset variable or an unclear $ or #", earlier.line)
	case isEarlier:
		value = earlier.value
	case braced || !insideWord:
		value = f.getenv(name)
	}
	if value == "" && !isEarlier {
		// The name is shown only where it cannot be a piece of a secret.
		if !insideWord && (braced || a.name == baseVariable || a.name == toolkitBaseVariable) {
			return "", 0, fmt.Errorf("uses %s, which is set neither on an earlier line nor in the environment", name)
		}
		return "", 0, errors.New("holds a $ that reads as a variable, and none is set: " + howToKeepADollar + "; else write ${NAME}, and set it")
	}
	f.expanded += len(value)
	if f.expanded > maxSettingsSize {
		return "", 0, fmt.Errorf("expands past the limit of %d MiB", maxSettingsSize>>20)
	}
	return value, length, nil
}

// cutReference reads ${name} or $NAME at the start of text. The name is "" if it is neither.
func cutReference(text string) (name string, length int, braced bool) {
	if inner, ok := strings.CutPrefix(text, "${"); ok {
		after := strings.TrimLeftFunc(inner, isWordCharacter)
		if !strings.HasPrefix(after, "}") {
			return "", 0, true
		}
		name = inner[:len(inner)-len(after)]
		return name, len("${}") + len(name), true
	}
	after := strings.TrimLeft(text[1:], "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")
	length = len(text) - len(after)
	return text[1:length], length, false
}
