package cli

import (
	"context"
	"fmt"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/words"
)

// maxFilesNamed keeps the files that a command could not read from scrolling its results away.
const maxFilesNamed = 10

// scanned is what a scan went over. misses are the targets that named nothing.
type scanned struct {
	kb     *kb.KB
	files  int
	misses []entry.Miss
}

// scanFiles reads the selected files among the targets. Without targets they are those of -f or the current folder.
func (p *picker) scanFiles(ctx context.Context, flags *selectionFlags, args []string, scan indexed.Scan) (s scanned, err error) {
	selection, err := p.selection(ctx, flags)
	if err != nil {
		return s, err
	}
	if len(args) > 0 && len(flags.folders) > 0 {
		return s, usagef("name the folders as targets or with -f, not both")
	}
	k, targets, err := p.openWithTargets(ctx, args)
	if err != nil {
		return s, err
	}
	s.kb = k
	var draft catalog.Draft
	if len(args) == 0 {
		draft, err = k.Catalog.Draft(ctx, selection)
	} else {
		draft, s.misses, err = indexed.DraftAmong(ctx, k, targets, selection)
	}
	if err != nil {
		return s, err
	}
	scan.AsTheyCome = p.out.Terminal && p.out.Format == output.Text
	scan.Selected = func(files []entry.Entry, incomplete error) error {
		s.files = len(files)
		if incomplete != nil {
			s.misses = append(s.misses, entry.Miss{Target: "the list of files", Err: incomplete})
		}
		if len(files) == 0 && len(s.misses) > 0 {
			return outcomeOf(p.out, 0, s.misses)
		}
		noteSelected(p.out, flags, selection, files)
		return nil
	}
	err = scan.Run(ctx, k, draft)
	return s, err
}

// readOutcome ends a command that asked for the text of some files. misses are the targets that named nothing.
func readOutcome(out *output.Printer, files int, misses, unread []entry.Miss) error {
	if len(unread) == 0 {
		return outcomeOf(out, files, misses)
	}
	for _, miss := range misses {
		out.Error(missError(miss))
	}
	if len(unread) == files && api.CredentialsRefused(unread[0].Err) {
		return unread[0].Err
	}
	for _, miss := range unread[:min(len(unread), maxFilesNamed)] {
		out.Error(missError(miss))
	}
	return fmt.Errorf("%w: %d of %s could not be read", errCutShort, len(unread), words.Count(files, "file"))
}
