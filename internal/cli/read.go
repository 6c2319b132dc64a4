package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/browse"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
)

type readOptions struct {
	pages                      string
	fromPage, toPage, maxChars int
	unindexed, raw, plain      bool
}

func newRead(d *deps) *cobra.Command {
	var o readOptions
	cmd := &cobra.Command{
		Use:   "read FILE...",
		Short: "Print a file's indexed text",
		Long: `Print the text that was indexed from a file. For the file's own bytes, use cat or download.
A terminal shows headings, lists and aligned tables; a pipe gets the stored Markdown.
On a terminal, one file without indexed text is downloaded and read; elsewhere that takes --unindexed.

At the prompt, a text that is longer than the screen opens in a reader, unless PAGER is set.
After search or grep, read %1 opens at the hit.`,
		Example: `  unique-cli read /Finance/2025/budget-2025.md
  unique-cli read /Reports/annual-report-2024.md --from-page 2 --max-chars 500`,
		SuggestFor:  []string{"less", "more"},
		Args:        takes(1, -1),
		Annotations: annotate(paged(), hasSources(), complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.check(cmd); err != nil {
				return err
			}
			return runRead(cmd.Context(), d.src, d.in, d.pick, d.screen, d.out, d.mode, args, o)
		},
	}
	cmd.Flags().StringVarP(&o.pages, "page", "p", "", "only page `N`, or the pages N-M")
	cmd.Flags().IntVar(&o.fromPage, "from-page", 0, "start at page `N`")
	cmd.Flags().IntVar(&o.toPage, "to-page", 0, "end with page `N`")
	cmd.Flags().IntVar(&o.maxChars, "max-chars", 0, "at most `N` characters of each file's text")
	cmd.Flags().BoolVar(&o.raw, "raw", false, "show the text as it is stored, with its markup, also on a terminal")
	cmd.Flags().BoolVar(&o.plain, "plain", false, "print the text without markup, with tabs between cells")
	addUnindexed(cmd, &o.unindexed)
	return cmd
}

func (o *readOptions) check(cmd *cobra.Command) error {
	err := cmp.Or(atLeast(cmd, "from-page", o.fromPage, 1),
		atLeast(cmd, "to-page", o.toPage, 1), atLeast(cmd, "max-chars", o.maxChars, 1))
	switch {
	case err != nil:
		return err
	case cmd.Flags().Changed("page") && o.fromPage+o.toPage > 0:
		return usagef("give --page, or --from-page and --to-page, not both")
	case o.raw && o.plain:
		return usagef("--raw and --plain contradict each other")
	case o.toPage > 0 && o.fromPage > o.toPage:
		return usagef("--from-page %d is after --to-page %d", o.fromPage, o.toPage)
	case cmd.Flags().Changed("page"):
		return o.parsePages(cmd)
	}
	return nil
}

func (o *readOptions) parsePages(cmd *cobra.Command) error {
	if page, err := strconv.Atoi(o.pages); err == nil {
		o.fromPage, o.toPage = page, page
		return atLeast(cmd, "page", page, 1)
	}
	first, last, _ := strings.Cut(o.pages, "-")
	o.fromPage, _ = strconv.Atoi(first) // what is no number gives 0
	o.toPage, _ = strconv.Atoi(last)
	if o.fromPage < 1 || o.toPage < o.fromPage {
		return usagef("--page takes a page or a rising range, such as 30 or 30-31, not %.40q", o.pages)
	}
	return nil
}

// useReader has text that is longer than the screen open full screen, if someone at the prompt has set no pager.
// It gives the function that adds a file to what is read, or nil if there is no reader.
func useReader(ctx context.Context, screen *screen, out *output.Printer, mode mode, o readOptions) (add func(browse.Reading)) {
	if mode != atPrompt || !out.ShowsTables() || o.plain || out.Pages() || output.DumbTerminal() {
		return nil
	}
	options := browse.Options{Colour: bool(out.Palette), Raw: o.raw}
	width, height := out.Width, out.Height
	out.UsePager(output.Pager{Width: width, Height: height, Show: func(io.Reader) error {
		_, err := browse.Run(ctx, browse.Terminal{Keys: screen.streams.In, Screen: screen.streams.Out, Console: screen.console}, options)
		if errors.Is(err, context.Canceled) {
			return nil // Ctrl-C is one more way to leave
		}
		return err
	}})
	return func(reading browse.Reading) { options.Readings = append(options.Readings, reading) }
}

func runRead(ctx context.Context, src *source.Opener, in *input, pick *picker, screen *screen, out *output.Printer, mode mode, targets []string, o readOptions) error {
	if o.plain && out.Format != output.Text {
		return usagef("--plain goes with text, not with -o %s; JSON always has the field plain", out.Format)
	}
	records, err := output.NewChunks(out)
	if err != nil {
		return err
	}
	k, files, misses, err := pick.targets(ctx, targets, entry.Files)
	if err != nil {
		return err
	}
	addToReader := useReader(ctx, screen, out, mode, o)
	shown := 0
	isForPerson := out.Terminal && out.Format == output.Text
	unindexed := src.Unindexed(o.unindexed || (len(files) == 1 && isForPerson))
	defer unindexed.Close()
	hint := ""
	if unindexed == nil {
		hint = "; --unindexed downloads and reads it"
	}
	for i, read := range unindexed.ReadAll(ctx, k, files, o.fromPage, o.toPage) {
		file, text := files[i], read.Text
		if err := cmp.Or(read.Err, text.Missing()); err != nil {
			if read.Err == nil {
				err = fmt.Errorf("%w%s", err, hint)
			}
			misses = append(misses, entry.Miss{Target: file.Path(), Err: err})
			continue
		}
		introduce(out, file, text, shown == 0, len(files) > 1)
		shown++
		chunks, cut := firstChars(text.Chunks, o.maxChars)
		text.Chunks = chunks
		switch {
		case o.plain:
			out.Plain(text)
		// The reader lays out only what is in view. What is printed then just shows that the text is too long for the screen.
		case isForPerson && !o.raw && (addToReader == nil || !isFarLongerThanAScreen(chunks)):
			out.Formatted(file, text)
		default:
			out.Chunks(records, file, chunks)
		}
		if addToReader != nil {
			addToReader(browse.Reading{File: file, Text: text, Result: k.Place.Results.FirstIn(file.ID(), in.parseTargets(targets))})
		}
		if text.Note != "" {
			out.Notef("%s: %s", file.Path(), text.Note)
		}
		if cut {
			out.Notef("%s: truncated at %d characters; raise --max-chars or choose pages to see more", file.Path(), o.maxChars)
		} else if len(chunks) == 0 {
			noteNoText(out, file, text, hint)
		}
	}
	if shown > 0 || len(misses) == 0 {
		records.Close()
	}
	return outcomeOf(out, shown, misses)
}

// introduce prints what stands before a file's text.
func introduce(out *output.Printer, file entry.Entry, text indexed.Text, isFirst, isOneOfSeveral bool) {
	if !isFirst && (out.Format == output.Text || out.Format == output.Sources) {
		out.Line("")
	}
	if out.Format == output.Sources {
		out.ContentLine(file, len(text.Chunks))
	} else if out.Format == output.Text && isOneOfSeveral {
		out.Linef("==> %s <==", file.Path())
	}
}

func isFarLongerThanAScreen(chunks []api.Chunk) bool {
	const manyScreens = 200 << 10 // bytes
	length := 0
	for _, chunk := range chunks {
		length += len(chunk.Text)
	}
	return length > manyScreens
}

// noteNoText says why a file gave nothing to print.
func noteNoText(out *output.Printer, file entry.Entry, text indexed.Text, hint string) {
	switch {
	case text.Total == 0 && text.Note != "":
	case text.Total == 0:
		out.Notef("%s has no indexed text%s", file.Path(), hint)
	case text.LastPage == 0:
		out.Notef("%s has no page numbers: read it without a page", file.Path())
	default:
		out.Notef("%s has no text on those pages; its text ends on page %d", file.Path(), text.LastPage)
	}
}

func firstChars(chunks []api.Chunk, limit int) (kept []api.Chunk, cut bool) {
	for i := 0; limit > 0 && i < len(chunks); i++ {
		text := []rune(chunks[i].Text)
		if len(text) > limit || (len(text) == limit && i < len(chunks)-1) {
			chunks[i].Text = string(text[:limit])
			chunks[i].Untrimmed = chunks[i].Text
			return chunks[:i+1], true
		}
		limit -= len(text)
	}
	return chunks, false
}

func addUnindexed(cmd *cobra.Command, wanted *bool) {
	cmd.Flags().BoolVar(wanted, "unindexed", false, "download and read the files that have no indexed text, such as spreadsheets")
}
