package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/textfile"
)

const (
	// maxShownSize bounds a file that is shown on a terminal, since it is decoded as a whole.
	maxShownSize = 16 << 20
	// sniffSize is how much of a file tells text from other data.
	sniffSize = 4096
)

// notShownError says why a file is kept off the terminal.
type notShownError string

const notText notShownError = "is not plain text"

func (e notShownError) Error() string {
	return "it " + string(e) + ": use read for its text, open for a viewer, or > FILE or a pipe for its bytes"
}

type catOptions struct {
	transfer.DownloadOptions
	version string
}

func newCat(d *deps) *cobra.Command {
	var o catOptions
	cmd := &cobra.Command{
		Use:   "cat TARGET...",
		Short: "Print a file's own bytes",
		Long: `Print the bytes of files, one after the other. For the text of a PDF or an Office file, use read.
A TARGET can also be a version's id, as 'versions FILE' lists it.

A pipe or a file gets the exact bytes. A terminal gets only text, with control characters spelled out.`,
		Example: `  unique-cli cat /Finance/2025/budget-2025.md
  unique-cli cat '/Finance/2025/*.md' | wc -w`,
		Args:        takes(1, -1),
		Annotations: annotate(paged(), complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runCat(cmd, d.pick, d.out, d.dryRun, &o, args)
		},
	}
	addVersionFlag(cmd, &o.version)
	addIgnoreSize(cmd, &o.IgnoreSize)
	return cmd
}

func runCat(cmd *cobra.Command, pick *picker, out *output.Printer, dryRun bool, o *catOptions, args []string) error {
	k, files, misses, err := pick.targetsToFetch(cmd, args, entry.Files, o.version)
	if err != nil {
		return err
	}
	return streamBytes(cmd.Context(), out, dryRun, k, files, misses, o.DownloadOptions)
}

// streamBytes writes the files one after the other.
func streamBytes(ctx context.Context, out *output.Printer, dryRun bool, k *kb.KB, files []entry.Entry, misses []entry.Miss, options transfer.DownloadOptions) error {
	done := 0
	for _, file := range files {
		var err error
		switch {
		case dryRun:
			out.Notef("Would download: %s", file.Path())
		case out.Terminal:
			err = showText(ctx, out, k, file.File, options)
		default:
			err = transfer.Stream(ctx, k.Client(), file.File, out, options)
		}
		if refusal, refused := errors.AsType[notShownError](err); refused {
			misses = append(misses, entry.Miss{Target: file.Path(), Err: refusal})
			continue
		}
		if err != nil {
			return missError(entry.Miss{Target: file.Path(), Err: err})
		}
		done++
	}
	return outcomeOf(out, done, misses)
}

// showText prints a file so that its bytes cannot steer the terminal.
func showText(ctx context.Context, out *output.Printer, k *kb.KB, file *api.File, options transfer.DownloadOptions) error {
	var collected textBuffer
	if err := transfer.Stream(ctx, k.Client(), file, &collected, options); err != nil {
		return err
	}
	text, err := textfile.Decode(collected.data)
	if err != nil || textfile.HasNUL(collected.data) || (text.Guessed && !textfile.LooksLikeText(collected.data)) {
		return notText
	}
	out.Block(text.Content)
	return nil
}

// textBuffer ends a download as soon as it is clear that the file will not be shown.
type textBuffer struct{ data []byte }

func (b *textBuffer) Write(data []byte) (int, error) {
	sniffed := len(b.data) >= sniffSize
	b.data = append(b.data, data...)
	switch {
	case !sniffed && len(b.data) >= sniffSize && !textfile.LooksLikeText(b.data[:sniffSize]):
		return 0, notText
	case len(b.data) > maxShownSize:
		return 0, notShownError(fmt.Sprintf("has more than %d MB, too much for a terminal", maxShownSize>>20))
	}
	return len(data), nil
}
