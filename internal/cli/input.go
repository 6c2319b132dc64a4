package cli

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/text/textfile"
)

const maxTargetsSize = 64 << 20

// readStdin is for a command that was told to read it.
func (c *call) readStdin(ctx context.Context, limit int64) ([]byte, error) {
	if c.stdinIsScript || c.prompt != nil {
		return nil, usagef("standard input holds the commands here, so it cannot be read as data: run this one by itself, or with -c")
	}
	if c.hasReadStdin {
		return nil, usagef("standard input can be read only once, so only one - can stand for it")
	}
	c.hasReadStdin = true
	data, err := textfile.ReadAll(interruptibleReader{ctx, c.streams.In}, limit)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return data, nil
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
