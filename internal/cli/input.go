package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/kb"
	"unique-cli/internal/textfile"
)

const maxTargetsSize = 64 << 20

// readStdin is for a command that was told to read it.
func (c *call) readStdin(ctx context.Context, limit int64) ([]byte, error) {
	if c.stdinIsScript || c.prompt != nil {
		return nil, usagef("standard input holds the commands here, so it cannot be read as data: run this one by itself, or with -c")
	}
	data, err := textfile.ReadAll(interruptibleReader{ctx, c.streams.In}, limit)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return data, nil
}

// expandStdin replaces a - among targets with the lines of standard input.
func (c *call) expandStdin(ctx context.Context, targets []string) ([]string, error) {
	at := slices.Index(targets, "-")
	if at < 0 {
		return targets, nil
	}
	data, err := c.readStdin(ctx, maxTargetsSize)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(string(data), "\x00")
	if !c.null {
		text, err := textfile.Decode(data)
		if err != nil || textfile.HasNUL(data) {
			return nil, usagef("standard input holds NUL bytes: add -0")
		}
		lines = strings.Split(text.Content, "\n")
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" })
	return slices.Concat(targets[:at], lines, targets[at+1:]), nil
}

// readTargets gives a command's arguments, with the lines of standard input in place of a -.
func (c *call) readTargets(ctx context.Context, args []string) ([]kb.Target, error) {
	texts, err := c.expandStdin(ctx, args)
	if err != nil {
		return nil, err
	}
	firstPiped := slices.Index(args, "-")
	pipedCount := len(texts) - len(args) + 1
	targets := make([]kb.Target, len(texts))
	for i, text := range texts {
		piped := firstPiped >= 0 && i >= firstPiped && i < firstPiped+pipedCount
		targets[i] = kb.Target{Text: text, Piped: piped}
	}
	return targets, nil
}

// openWithTargets opens the knowledge base and reads a command's targets.
func (c *call) openWithTargets(ctx context.Context, args []string) (*kb.KB, []kb.Target, error) {
	targets, err := c.readTargets(ctx, args)
	if err != nil {
		return nil, nil, err
	}
	k, err := c.open(ctx)
	return k, targets, err
}

// targets opens the knowledge base and resolves a command's arguments.
func (c *call) targets(ctx context.Context, args []string, kind kb.Kind) (*kb.KB, []kb.Entry, []kb.Miss, error) {
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses := k.Targets(ctx, targets, kind)
	return k, entries, misses, ctx.Err()
}

// text joins arguments into a text, or reads standard input for a lone -.
func (c *call) text(ctx context.Context, args []string) (string, error) {
	const maxTextSize = 1 << 20
	if !slices.Equal(args, []string{"-"}) {
		return strings.Join(args, " "), nil
	}
	data, err := c.readStdin(ctx, maxTextSize)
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

// localPath expands a leading ~, which no other shell has done at our prompt.
func localPath(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/") || strings.HasPrefix(path, "~"+string(filepath.Separator))) {
		return home + path[1:]
	}
	return path
}

// secret reads a secret from a file, or else from a variable. An argument would show in ps.
func secret(file, variable string) (string, error) {
	if file == "" {
		return strings.TrimSpace(os.Getenv(variable)), nil
	}
	text, err := textfile.ReadFile(localPath(file), 64<<10)
	if value := strings.TrimSpace(text.Content); err != nil || value != "" {
		return value, err
	}
	return "", fmt.Errorf("%s is empty", file)
}
