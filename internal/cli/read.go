package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/indexed"
)

type readOptions struct{ page, fromPage, toPage, maxChars int }

func (c *call) newRead() *cobra.Command {
	var o readOptions
	cmd := &cobra.Command{
		Use:   "read FILE...",
		Short: "Print a file's indexed text",
		Long:  "Print the text that was indexed from a file. For the file's own bytes, use cat or download.",
		Example: `  unique-cli read /Finance/2025/budget-2025.md
  unique-cli read /Reports/annual-report-2024.md --from-page 2 --max-chars 500`,
		SuggestFor:  []string{"less", "more"},
		Args:        takes(1, -1),
		Annotations: annotate(paged(), hasSources(), completes(aTarget)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.check(cmd); err != nil {
				return err
			}
			return c.read(cmd.Context(), args, o)
		},
	}
	cmd.Flags().IntVarP(&o.page, "page", "p", 0, "only page `N`")
	cmd.Flags().IntVar(&o.fromPage, "from-page", 0, "start at page `N`")
	cmd.Flags().IntVar(&o.toPage, "to-page", 0, "end with page `N`")
	cmd.Flags().IntVar(&o.maxChars, "max-chars", 0, "at most `N` characters of each file's text")
	return cmd
}

func (o *readOptions) check(cmd *cobra.Command) error {
	err := cmp.Or(atLeast(cmd, "page", o.page, 1), atLeast(cmd, "from-page", o.fromPage, 1),
		atLeast(cmd, "to-page", o.toPage, 1), atLeast(cmd, "max-chars", o.maxChars, 1))
	switch {
	case err != nil:
		return err
	case o.page > 0 && o.fromPage+o.toPage > 0:
		return usagef("give --page, or --from-page and --to-page, not both")
	case o.toPage > 0 && o.fromPage > o.toPage:
		return usagef("--from-page %d is after --to-page %d", o.fromPage, o.toPage)
	case o.page > 0:
		o.fromPage, o.toPage = o.page, o.page
	}
	return nil
}

func (c *call) read(ctx context.Context, targets []string, o readOptions) error {
	records, err := output.NewChunks(c.out)
	if err != nil {
		return err
	}
	k, files, misses, err := c.targets(ctx, targets, kb.Files)
	if err != nil {
		return err
	}
	files, misses = withChatFiles(ctx, k, files, misses)
	shown := 0
	for _, file := range files {
		text, err := indexed.Read(ctx, k, file.ID(), o.fromPage, o.toPage)
		if err = cmp.Or(err, text.Missing()); err != nil {
			misses = append(misses, kb.Miss{Target: file.Path(), Err: err})
			continue
		}
		if shown > 0 && (c.out.Format == output.Text || c.out.Format == output.Sources) {
			c.out.Line("")
		}
		if c.out.Format == output.Sources {
			c.out.ContentLine(file, len(text.Chunks))
		} else if c.out.Format == output.Text && len(files) > 1 {
			c.out.Linef("==> %s <==", file.Path())
		}
		shown++
		chunks, cut := firstChars(text.Chunks, o.maxChars)
		c.out.Chunks(records, file, chunks)
		switch {
		case text.Note != "" && !cut:
			c.out.Notef("%s: %s", file.Path(), text.Note)
		case cut:
			c.out.Notef("%s: truncated at %d characters; raise --max-chars or choose pages to see more", file.Path(), o.maxChars)
		case text.Total == 0:
			c.out.Notef("%s has no indexed text", file.Path())
		case len(chunks) == 0 && text.LastPage == 0:
			c.out.Notef("%s has no page numbers: read it without a page", file.Path())
		case len(chunks) == 0:
			c.out.Notef("%s has no text on those pages; its text ends on page %d", file.Path(), text.LastPage)
		}
	}
	if shown > 0 || len(misses) == 0 {
		records.Close()
	}
	return c.outcome(shown, misses)
}

func firstChars(chunks []api.Chunk, limit int) (kept []api.Chunk, cut bool) {
	for i := 0; limit > 0 && i < len(chunks); i++ {
		text := []rune(chunks[i].Text)
		if len(text) > limit || (len(text) == limit && i < len(chunks)-1) {
			chunks[i].Text = string(text[:limit])
			return chunks[:i+1], true
		}
		limit -= len(text)
	}
	return chunks, false
}
