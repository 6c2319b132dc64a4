package cli

import (
	"context"
	"fmt"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
)

// maxFilesNamed keeps the files that a command could not read from scrolling its results away.
const maxFilesNamed = 10

// filesToRead gives, by path, the selected files among the targets. Without targets they are those of -f or the current folder.
func (c *call) filesToRead(ctx context.Context, flags *selectionFlags, args []string) (*kb.KB, []kb.Entry, []kb.Miss, error) {
	selection, err := c.selection(ctx, flags)
	if err != nil {
		return nil, nil, nil, err
	}
	if len(args) > 0 && len(flags.folders) > 0 {
		return nil, nil, nil, usagef("name the folders as targets or with -f, not both")
	}
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	var files []kb.Entry
	var misses []kb.Miss
	if len(args) == 0 {
		files, err = k.SelectByPath(ctx, selection)
	} else {
		files, misses, err = k.SelectAmong(ctx, targets, selection)
	}
	if !api.Usable(err) {
		return nil, nil, nil, err
	}
	if err != nil {
		misses = append(misses, kb.Miss{Target: "the list of files", Err: err})
	}
	if len(files) == 0 && len(misses) > 0 {
		return nil, nil, nil, c.outcome(0, misses)
	}
	c.noteSelected(flags, selection, len(files))
	return k, files, misses, nil
}

// readOutcome ends a command that asked for the text of some files. misses are the targets that named nothing.
func (c *call) readOutcome(files int, misses, unread []kb.Miss) error {
	if len(unread) == 0 {
		return c.outcome(files, misses)
	}
	for _, miss := range misses {
		c.out.Error(missError(miss))
	}
	if len(unread) == files && api.CredentialsRefused(unread[0].Err) {
		return unread[0].Err
	}
	for _, miss := range unread[:min(len(unread), maxFilesNamed)] {
		c.out.Error(missError(miss))
	}
	return fmt.Errorf("%w: %d of %d file(s) could not be read", errCutShort, len(unread), files)
}

// numbersResults reports that a person could go on with %N.
func (c *call) numbersResults() bool { return c.prompt != nil && c.out.Terminal }
