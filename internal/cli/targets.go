package cli

import (
	"context"
	"slices"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
)

// picker finds the files that a command works on, from its targets or its selection flags.
type picker struct {
	src *source.Opener
	in  *input
	out *output.Printer
	// folderFlags are the values of -f, for a hint.
	folderFlags []target.Target
}

// files resolves targets, or else lists the whole selection from live data.
func (p *picker) files(ctx context.Context, flags *selectionFlags, args []string) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	selection, err := p.insteadOfTargets(ctx, flags, args)
	switch {
	case err != nil:
		return nil, nil, nil, err
	case len(args) > 0 && flags.readsOnly:
		return p.targets(ctx, args, entry.Files)
	case len(args) > 0:
		return p.targetsToChange(ctx, args, entry.Files)
	}
	k, err := p.src.Open(ctx)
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
	noteSelected(p.out, flags, selection, files)
	return k, files, nil, nil
}

// insteadOfTargets parses the flags of a command that takes either targets or a selection.
func (p *picker) insteadOfTargets(ctx context.Context, s *selectionFlags, targets []string) (selection.Selection, error) {
	switch {
	case len(targets) == 0 && !s.given():
		return selection.Selection{}, usagef("name the files, or select them with -f, --in, -m, -w or --filter")
	case len(targets) > 0 && s.given():
		return selection.Selection{}, usagef("name the files or select them, not both (-f is the folder to select from, not \"force\")")
	}
	if !s.readsOnly && s.resolving.Purpose == resolve.ToRead {
		s.resolving.Purpose = resolve.ToChange
	}
	return p.selection(ctx, s)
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

func noteSelected(out *output.Printer, flags *selectionFlags, sel selection.Selection, files []entry.Entry) {
	count := len(files)
	if count == 0 {
		out.Notef("no file is selected")
	}
	warned := hintAtEmpty(out, sel, count == 0) || warnOfTypes(out, sel)
	if count == 0 && !warned && !flags.readsOnly {
		hintAtTypes(out, flags, sel.Rule)
	}
	for _, hint := range metadata.KeySlips(slices.Values(files), sel.Rule, "selected file") {
		out.Notef("hint: %s", hint)
	}
}

// openWithTargets opens the knowledge base and reads a command's targets.
func (p *picker) openWithTargets(ctx context.Context, args []string) (*kb.KB, []target.Target, error) {
	targets, err := p.in.readTargets(ctx, args)
	if err != nil {
		return nil, nil, err
	}
	k, err := p.src.Open(ctx)
	return k, targets, err
}

// targets opens the knowledge base and resolves a command's arguments.
func (p *picker) targets(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := p.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses := k.Place.Targets(ctx, targets, kind)
	return k, entries, misses, ctx.Err()
}

// targetsToChange is targets for a command that changes them.
func (p *picker) targetsToChange(ctx context.Context, args []string, kind entry.Kind) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	k, targets, err := p.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	entries, misses, err := k.Place.TargetsToChange(ctx, targets, kind)
	return k, entries, misses, err
}
