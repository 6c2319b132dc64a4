package cli

import (
	"context"
	"slices"
	"strings"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/text/textfile"
)

// files resolves targets, or else lists the whole selection from live data.
func (c *call) files(ctx context.Context, flags *selectionFlags, args []string) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	selection, err := c.insteadOfTargets(ctx, flags, args)
	switch {
	case err != nil:
		return nil, nil, nil, err
	case len(args) > 0 && flags.readsOnly:
		return c.targets(ctx, args, entry.Files)
	case len(args) > 0:
		return c.targetsToChange(ctx, args, entry.Files)
	}
	k, err := c.open(ctx)
	if err != nil {
		return nil, nil, nil, err
	}
	list := k.Select
	if flags.readsOnly {
		list = k.SelectToRead
	}
	files, err := list(ctx, selection)
	if err != nil {
		return nil, nil, nil, explainFolderFlag(ctx, k, selection, err)
	}
	c.noteSelected(flags, selection, files)
	return k, files, nil, nil
}

// insteadOfTargets parses the flags of a command that takes either targets or a selection.
func (c *call) insteadOfTargets(ctx context.Context, s *selectionFlags, targets []string) (kb.Selection, error) {
	switch {
	case len(targets) == 0 && !s.given():
		return kb.Selection{}, usagef("name the files, or select them with -f, --in, -m, -w or --filter")
	case len(targets) > 0 && s.given():
		return kb.Selection{}, usagef("name the files or select them, not both (-f is the folder to select from, not \"force\")")
	}
	s.resolving.Changes = !s.readsOnly
	return c.selection(ctx, s)
}

// explainFolderFlag gives a better error to someone who typed "rm -f FILE" out of habit.
func explainFolderFlag(ctx context.Context, k *kb.KB, selection kb.Selection, err error) error {
	if is[*entry.NotFoundError](err) && len(selection.Folders) == 1 {
		if file, errFile := k.Entry(ctx, selection.Folders[0], entry.Files); errFile == nil {
			return usagef("-f is the folder to select from, not \"force\", and %s is a file: name it without -f", file.Path())
		}
	}
	return err
}

func (c *call) noteSelected(flags *selectionFlags, selection kb.Selection, files []entry.Entry) {
	count := len(files)
	if count == 0 {
		c.out.Notef("no file is selected")
	}
	warned := c.hintAtEmpty(selection, count == 0) || c.warnOfTypes(selection)
	if count == 0 && !warned && !flags.readsOnly {
		c.hintAtTypes(flags, selection.Rule)
	}
	for _, hint := range metadata.KeySlips(slices.Values(files), selection.Rule, "selected file") {
		c.out.Notef("hint: %s", hint)
	}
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
func (c *call) targets(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses := k.Targets(ctx, targets, kind)
	return k, entries, misses, ctx.Err()
}

// targetsToChange is targets for a command that changes them.
func (c *call) targetsToChange(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses, err := k.TargetsToChange(ctx, targets, kind)
	return k, entries, misses, err
}
