package cli

import (
	"context"
	"slices"
	"strings"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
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
	k, err := c.source.Open(ctx)
	if err != nil {
		return nil, nil, nil, err
	}
	list := k.Catalog.Select
	if flags.readsOnly {
		list = k.Catalog.SelectToRead
	}
	files, err := list(ctx, selection)
	if err != nil {
		return nil, nil, nil, explainFolderFlag(ctx, k, selection, err)
	}
	c.noteSelected(flags, selection, files)
	return k, files, nil, nil
}

// insteadOfTargets parses the flags of a command that takes either targets or a selection.
func (c *call) insteadOfTargets(ctx context.Context, s *selectionFlags, targets []string) (selection.Selection, error) {
	switch {
	case len(targets) == 0 && !s.given():
		return selection.Selection{}, usagef("name the files, or select them with -f, --in, -m, -w or --filter")
	case len(targets) > 0 && s.given():
		return selection.Selection{}, usagef("name the files or select them, not both (-f is the folder to select from, not \"force\")")
	}
	if !s.readsOnly && s.resolving.Purpose == resolve.ToRead {
		s.resolving.Purpose = resolve.ToChange
	}
	return c.selection(ctx, s)
}

// explainFolderFlag gives a better error to someone who typed "rm -f FILE" out of habit.
func explainFolderFlag(ctx context.Context, k *kb.KB, sel selection.Selection, err error) error {
	if is[*entry.NotFoundError](err) && len(sel.Folders) == 1 {
		if file, errFile := k.Place.Entry(ctx, sel.Folders[0], entry.Files); errFile == nil {
			return usagef("-f is the folder to select from, not \"force\", and %s is a file: name it without -f", file.Path())
		}
	}
	return err
}

func (c *call) noteSelected(flags *selectionFlags, sel selection.Selection, files []entry.Entry) {
	count := len(files)
	if count == 0 {
		c.out.Notef("no file is selected")
	}
	warned := c.hintAtEmpty(sel, count == 0) || c.warnOfTypes(sel)
	if count == 0 && !warned && !flags.readsOnly {
		c.hintAtTypes(flags, sel.Rule)
	}
	for _, hint := range metadata.KeySlips(slices.Values(files), sel.Rule, "selected file") {
		c.out.Notef("hint: %s", hint)
	}
}

// parseTarget reads a word of the command line. Nothing after it looks at the text again to tell what it stands for.
func (c *call) parseTarget(word string) target.Target {
	// A word such as --folder=a\* ends in its target.
	isThisWord := func(escaped string) bool {
		return escaped == word || (strings.HasPrefix(escaped, "-") && strings.HasSuffix(escaped, word))
	}
	switch {
	case c.outer == nil:
		return target.Parse(word, target.Argument)
	case slices.ContainsFunc(c.escaped, isThisWord):
		return target.Parse(word, target.EscapedWord)
	}
	return target.Parse(word, target.ShellWord)
}

func (c *call) parseTargets(words []string) (targets []target.Target) {
	for _, word := range words {
		targets = append(targets, c.parseTarget(word))
	}
	return targets
}

// readTargets gives a command's arguments, with the lines of standard input in place of a -.
func (c *call) readTargets(ctx context.Context, args []string) ([]target.Target, error) {
	at := slices.Index(args, "-")
	if at < 0 {
		return c.parseTargets(args), nil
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
	return slices.Concat(c.parseTargets(args[:at]), target.ParseAll(lines, target.Piped), c.parseTargets(args[at+1:])), nil
}

// openWithTargets opens the knowledge base and reads a command's targets.
func (c *call) openWithTargets(ctx context.Context, args []string) (*kb.KB, []target.Target, error) {
	targets, err := c.readTargets(ctx, args)
	if err != nil {
		return nil, nil, err
	}
	k, err := c.source.Open(ctx)
	return k, targets, err
}

// targets opens the knowledge base and resolves a command's arguments.
func (c *call) targets(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses := k.Place.Targets(ctx, targets, kind)
	return k, entries, misses, ctx.Err()
}

// targetsToChange is targets for a command that changes them.
func (c *call) targetsToChange(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses, err := k.Place.TargetsToChange(ctx, targets, kind)
	return k, entries, misses, err
}
