package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/words"
)

type grepOptions struct {
	selectionFlags
	grep.Options
	withMatch, withoutMatch, count, unindexed bool
	context                                   int
}

func newGrep(d *deps) *cobra.Command {
	o := grepOptions{selectionFlags: selectionFlags{readsOnly: true}}
	cmd := &cobra.Command{
		Use:   "grep PATTERN [TARGET...]",
		Short: "Print every line of indexed text that matches a pattern",
		Long: `Print every line that matches, as path:page:line, where search gives the best few.
It reads the indexed text of the named files and folders, or else of the current folder.

PATTERN is a regular expression, much as for grep -E. White space in it also matches a
line break. The page is empty for a file without pages. Here -w is --where and -f a folder.

Finding nothing exits 0. It exits 3 if a file could not be read, or its ingestion has
failed or not ended. At the prompt, the files become the targets %1, %2 and so on.`,
		Example: `  unique-cli grep -i 'firnwolke hosting' /Legal
  unique-cli grep -l --word 'NDA|SLA' -m year=2025
  unique-cli grep -F -C 1 '99.95%'`,
		SuggestFor: []string{"rg", "egrep", "fgrep"},
		Args: func(cmd *cobra.Command, args []string) error {
			// No filter is a single word.
			if slices.ContainsFunc(o.where, func(filter string) bool { return !strings.ContainsAny(filter, " =<>≠≤≥") }) {
				return errors.New(grepHabit("w"))
			}
			return takes(1, -1)(cmd, args)
		},
		Annotations: annotate(complete.Arguments(complete.Target), help.MainFlags("ignore-case word fixed-strings files-with-matches count context metadata where in unindexed")),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := atLeast(cmd, "context", o.context, 0); err != nil {
				return err
			}
			return runGrep(cmd.Context(), d.src, d.pick, d.out, d.mode, d.verbose, args[0], args[1:], &o)
		},
	}
	o.addRepeatableTo(cmd)
	flags := cmd.Flags()
	flags.BoolVarP(&o.IgnoreCase, "ignore-case", "i", false, "take upper and lower case as the same")
	flags.BoolVarP(&o.Fixed, "fixed-strings", "F", false, "take the pattern as plain text")
	flags.BoolVar(&o.Word, "word", false, "match whole words only")
	flags.BoolVarP(&o.withMatch, "files-with-matches", "l", false, "print only the files that match")
	flags.BoolVarP(&o.withoutMatch, "files-without-match", "L", false, "print only the files that were read and do not match")
	flags.BoolVarP(&o.count, "count", "c", false, "print the number of matching lines of each file that was read")
	flags.IntVarP(&o.context, "context", "C", 0, "also print `N` lines before and after each match")
	addUnindexed(cmd, &o.unindexed)
	flags.BoolP("extended-regexp", "E", false, "accepted out of habit: the pattern is always of this kind")
	cmd.SetFlagErrorFunc(explainGrepFlag)
	return cmd
}

// explainGrepFlag says what to type for a flag of the system's grep.
func explainGrepFlag(_ *cobra.Command, err error) error {
	var refused interface{ GetSpecifiedName() string }
	if errors.As(err, &refused) && grepHabit(refused.GetSpecifiedName()) != "" {
		return fmt.Errorf("%w; %s", err, grepHabit(refused.GetSpecifiedName()))
	}
	return err
}

func grepHabit(flag string) string {
	switch flag {
	case "w", "word-regexp":
		return "here -w is --where, which takes a filter: to match whole words, use --word"
	case "n", "line-number":
		return "indexed text has pages, not line numbers, and each match shows its page: leave out -n"
	case "r", "R", "recursive", "H":
		return "grep always reads the folders below, and names each file: leave the flag out"
	case "A", "B", "after-context", "before-context":
		return "for the lines around a match, use -C N"
	case "e", "regexp":
		return "for several patterns, write 'a|b'; put -- before one that starts with a minus"
	case "columns", "sort":
		return "pass the files on to find, as in: unique-cli grep -l PATTERN | unique-cli find --in - --" + flag + " ..."
	case "include", "exclude":
		return `choose the files with a target such as '*.pdf', or with -w 'type = "pdf"'`
	}
	return ""
}

// mode lets -l and -L win over -c, as grep does.
func (o *grepOptions) mode() (output.GrepMode, error) {
	switch {
	case o.withMatch && o.withoutMatch:
		return 0, usagef("-l and -L contradict each other")
	case o.withMatch:
		return output.FilesWithMatch, nil
	case o.withoutMatch:
		return output.FilesWithoutMatch, nil
	case o.count:
		return output.LineCounts, nil
	}
	return output.MatchingLines, nil
}

func runGrep(ctx context.Context, src *source.Opener, pick *picker, out *output.Printer, mode mode, verbose bool, text string, targets []string, o *grepOptions) error {
	shows, err := o.mode()
	if err != nil {
		return err
	}
	pattern, err := grep.Compile(text, o.Options)
	if err != nil {
		return usagef("%w; -F takes a pattern as plain text", err)
	}
	if verbose && mode == singleCommand {
		out.Notef("-v logs the requests, and does not invert the match; -L lists the files without one")
	}
	printer := output.NewGrep(out, output.GrepOptions{Mode: shows, Separators: o.context > 0, Numbered: out.Numbered})
	var shown []results.Result
	tally := grepTally{triedUnindexed: o.unindexed}
	unindexed := src.Unindexed(o.unindexed)
	defer unindexed.Close()
	read, err := pick.scanFiles(ctx, &o.selectionFlags, targets, indexed.Scan{
		Query: indexed.GrepQuery{Pattern: pattern, Context: o.context, FilesOnly: printer.FilesOnly(), AsSeen: printer.ShowsAsSeen(), Unindexed: unindexed},
		Named: func(result indexed.Grepped) bool {
			return printer.Shows(result) || result.Err != nil || result.Unfinished() || result.Reason == indexed.PartlyRead
		},
		Each: func(result indexed.Grepped) bool {
			if shows == output.FilesWithoutMatch && !result.Matched && result.Reason == indexed.PartlyRead {
				result.Err = fmt.Errorf("the part that was not read may hold a match: %s", result.Detail)
			}
			tally.add(result)
			if printer.Add(result) {
				shown = append(shown, results.Result{FileID: result.File.ID(), Match: &results.Match{Pattern: pattern, Page: result.FirstPage()}})
			}
			return out.Flush() == nil
		},
	})
	if err != nil && read.files == 0 && len(shown) == 0 {
		return err
	}
	printer.Close()
	read.kb.Place.Results.Set(shown)
	if err := cmp.Or(ctx.Err(), err, out.Flush()); err != nil {
		read.kb.Place.Results.MarkCut()
		return err
	}
	if tally.matched == 0 && !o.Fixed && strings.Contains(text, `\|`) {
		out.Notef(`hint: \| matches a bar; for one or the other, write a|b`)
	}
	return endGrep(out, tally, read.files, read.misses)
}

// grepTally counts the files by what became of them.
type grepTally struct {
	matched, lacking, withoutText, flawed int
	// unfinished describes the files whose ingestion has failed or not ended.
	unfinished     []string
	unread         []entry.Miss
	triedUnindexed bool
}

func (t *grepTally) add(result indexed.Grepped) {
	if result.Matched {
		t.matched++
	}
	if result.Reason == indexed.PartlyRead || result.Reason == indexed.Guessed {
		t.flawed++
	}
	switch {
	case result.Err != nil:
		t.unread = append(t.unread, entry.Miss{Target: result.File.Path(), Err: result.Err})
	case result.Unfinished():
		t.unfinished = append(t.unfinished, fmt.Sprintf("%s (%s)", result.File.Path(), result.State))
	case !result.HasText:
		t.withoutText++
	case result.Lacks():
		t.lacking++
	}
}

// endGrep says what was not searched, and gives the command's result.
func endGrep(out *output.Printer, tally grepTally, files int, misses []entry.Miss) error {
	if tally.matched == 0 && tally.lacking > 0 && out.Terminal {
		out.Notef("no match in %s", words.Count(tally.lacking, "file"))
	}
	if tally.withoutText > 0 {
		note := words.Count(tally.withoutText, "file") + " without text could not be searched; 'status' lists such files"
		if !tally.triedUnindexed {
			note += ", and --unindexed downloads and reads them"
		}
		out.Notef("%s", note)
	}
	if tally.flawed > 0 {
		out.Notef("%s read only in part, or in a guessed encoding, so a match may be missed; 'status' lists such files", words.CountAre(tally.flawed, "file"))
	}
	if len(tally.unfinished) > 0 {
		out.Notef("%s may lack some or all text, because ingestion has failed or not ended; 'status' says why:", words.Count(len(tally.unfinished), "file"))
		showSome(out, tally.unfinished, maxFilesNamed)
	}
	if err := readOutcome(out, files, misses, tally.unread); err != nil || len(tally.unfinished) == 0 {
		return err
	}
	return errCutShort
}
