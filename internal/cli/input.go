package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/answer"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/textfile"
)

const maxTargetsSize = 64 << 20

// input is what a command is given: the words of its line, and standard input.
type input struct {
	stdin io.Reader
	mode  mode
	// isScript is set if standard input holds the commands, and wasRead once a command has read it as data.
	isScript, wasRead bool
	// null is -0.
	null bool
	// escaped are the words of the line that have \* or \? in them.
	escaped []string
}

// readStdin is for a command that was told to read it.
func (in *input) readStdin(ctx context.Context, limit int64) ([]byte, error) {
	if in.isScript || in.mode == atPrompt {
		return nil, usagef("standard input holds the commands here, so it cannot be read as data: run this one by itself, or with -c")
	}
	if in.wasRead {
		return nil, usagef("standard input can be read only once, so only one - can stand for it")
	}
	in.wasRead = true
	data, err := textfile.ReadAll(interruptibleReader{ctx, in.stdin}, limit)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return data, nil
}

// text joins arguments into a text, or reads standard input for a lone -.
func (in *input) text(ctx context.Context, args []string) (string, error) {
	const maxTextSize = 1 << 20
	if !slices.Equal(args, []string{"-"}) {
		return strings.Join(args, " "), nil
	}
	data, err := in.readStdin(ctx, maxTextSize)
	if err != nil {
		return "", err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("standard input: %w", err)
	}
	if strings.TrimSpace(text.Content) == "" {
		return "", usagef("standard input is empty")
	}
	return strings.TrimRight(text.Content, "\n"), nil
}

// secret reads a secret from a file, or else from a variable. An argument would show in ps.
func secret(file, variable string) (string, error) {
	if file == "" {
		return strings.TrimSpace(os.Getenv(variable)), nil
	}
	text, err := textfile.ReadFile(localfiles.ExpandHome(file), 64<<10)
	if value := strings.TrimSpace(text.Content); err != nil || value != "" {
		return value, err
	}
	return "", fmt.Errorf("%s is empty", file)
}

// parseTarget reads a word of the command line. Nothing after it looks at the text again to tell what it stands for.
func (in *input) parseTarget(word string) target.Target {
	// A word such as --folder=a\* ends in its target.
	isThisWord := func(escaped string) bool {
		return escaped == word || (strings.HasPrefix(escaped, "-") && strings.HasSuffix(escaped, word))
	}
	switch {
	case in.mode == singleCommand:
		return target.Parse(word, target.Argument)
	case slices.ContainsFunc(in.escaped, isThisWord):
		return target.Parse(word, target.EscapedWord)
	}
	return target.Parse(word, target.ShellWord)
}

func (in *input) parseTargets(words []string) (targets []target.Target) {
	for _, word := range words {
		targets = append(targets, in.parseTarget(word))
	}
	return targets
}

// readTargets gives a command's arguments, with the lines of standard input in place of a -.
func (in *input) readTargets(ctx context.Context, args []string) ([]target.Target, error) {
	at := slices.Index(args, "-")
	if at < 0 {
		return in.parseTargets(args), nil
	}
	data, err := in.readStdin(ctx, maxTargetsSize)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(string(data), "\x00")
	if !in.null {
		text, err := textfile.Decode(data)
		if err != nil || textfile.HasNUL(data) {
			return nil, usagef("standard input holds NUL bytes: add -0")
		}
		lines = strings.Split(text.Content, "\n")
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" })
	return slices.Concat(in.parseTargets(args[:at]), target.ParseAll(lines, target.Piped), in.parseTargets(args[at+1:])), nil
}

// several reports whether the destination must be a folder. Standard input and a range
// count as several even with one file, so that a script does the same however much it finds.
func (in *input) several(args []string, resolved int) bool {
	return resolved > 1 || len(args) > 1 || args[0] == "-" || in.parseTarget(args[0]).IsSeveralResults()
}

// takesAllHits reports a %* among targets. Nobody has read that list line by line, so it counts as a selection.
func (in *input) takesAllHits(args []string) bool {
	return slices.ContainsFunc(in.parseTargets(args), target.Target.IsAllResults)
}

// takeTargets moves a bare - or %1 from the words of a query to --in. As a word, it would have all files searched.
func (in *input) takeTargets(s *selectionFlags, args []string) (query []string, err error) {
	for _, arg := range args {
		switch {
		case arg == "-" && isTerminal(in.stdin):
			return nil, usagef("a - among the words stands for a list of files on standard input, and none is piped in: leave it out, or put the query in quotes")
		case arg == "-" || target.LooksLikeResults(arg):
			s.in = append(s.in, arg)
		default:
			query = append(query, arg)
		}
	}
	if len(query) == 0 {
		return nil, usagef("%s names the files to search, so the query is missing", args[0])
	}
	return query, nil
}

func (in *input) readTurnsText(ctx context.Context, path string) (textfile.Text, error) {
	if path != "-" {
		return textfile.ReadFile(localfiles.ExpandHome(path), answer.MaxTurnsSize)
	}
	data, err := in.readStdin(ctx, answer.MaxTurnsSize)
	if err != nil {
		return textfile.Text{}, err
	}
	return textfile.Decode(data)
}
