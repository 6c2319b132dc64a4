package cli

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/text/words"
)

type findOptions struct {
	viewFlags
	table               tableFlags
	query               fuzzy.Query
	glob, regex, scorer string
	pattern             *regexp.Regexp
	loose               bool
}

func newFind(d *deps) *cobra.Command {
	var o findOptions
	cmd := &cobra.Command{
		Use:   "find [QUERY]",
		Short: "Find files by name, or list every selected file",
		Long: `Find files by what you remember of their names and folders: words in any order,
their starts, or with typos. It shows the best ten, also in a pipe. Without a query, it lists every selected file.

When nothing better matches, it guesses, as for bdgt or aml. A pipe or a script gets guesses only with --loose.
It answers from a cached snapshot. At the prompt, the files become the targets %1, %2 and so on.`,
		Example: `  unique-cli find reprot annual
  unique-cli find -f /Legal --name '*agreement*' --columns path,link -o csv
  unique-cli find -w 'updated > <T-7>' --sort updated -r
  unique-cli find -w 'date(meta.expires) < 2028-01-01 or meta.expires is null'`,
		SuggestFor:  []string{"locate", "fzf"},
		Annotations: annotate(paged(), help.MainFlags("folder metadata where in name limit sort reverse columns refresh output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runFind(cmd, d.src, d.pick, d.out, d.mode, &o, args)
		},
	}
	o.addTo(cmd)
	o.allowSeveralFolders(cmd)
	flags := cmd.Flags()
	o.table.addTo(flags)
	flags.StringVar(&o.glob, "name", "", "only names that match `GLOB`, with * and ?")
	flags.StringVar(&o.regex, "regex", "", "only files whose path or name matches `REGEX`")
	flags.IntVarP(&o.query.Limit, "limit", "l", 10, "show at most `N` files; without a query, the default is all")
	flags.Float64Var(&o.query.MinScore, "min-score", fuzzy.DefaultMinScore, "only matches with at least this `SCORE`, from 0 to 1")
	flags.StringVar(&o.query.MatchOn, "match-on", fuzzy.OnBoth, "`WHAT` to compare with: key (the name), path or both")
	flags.BoolVar(&o.query.CaseSensitive, "case-sensitive", false, "tell upper from lower case")
	flags.BoolVar(&o.loose, "loose", false, "print guesses in a pipe or a script too, as on a terminal")
	flags.StringVar(&o.scorer, "scorer", "words", "`SCORER`: words, or ratio for Python's difflib")
	return cmd
}

func runFind(cmd *cobra.Command, src *source.Opener, pick *picker, out *output.Printer, mode mode, o *findOptions, args []string) error {
	if err := cmp.Or(o.check(cmd, args), checkColumns(out, o.table.columns)); err != nil {
		return err
	}
	need := snapshot.Names
	switch {
	case o.table.order.by != nil || o.table.columns.chosen != nil:
		need = snapshot.Metadata
	case mode != singleCommand || out.ShowsTables():
		need = snapshot.Details // %1, %2 and so on are ids, and a table has sizes
	}
	return pick.withView(cmd.Context(), &o.viewFlags, nil, need, func(view *catalog.View) error {
		o.narrow(view)
		if len(args) == 0 {
			return listFiles(src, out, mode, view, o)
		}
		return rankFiles(src, out, mode, view, o)
	})
}

// check validates the flags, and fills in the query and the pattern.
func (o *findOptions) check(cmd *cobra.Command, args []string) (err error) {
	err = cmp.Or(atLeast(cmd, "limit", o.query.Limit, 1), checkScore(o.query.MinScore), oneOf("--scorer", &o.scorer, fuzzy.Scorers()...),
		oneOf("--match-on", &o.query.MatchOn, fuzzy.OnKey, fuzzy.OnPath, fuzzy.OnBoth))
	if err != nil {
		return err
	}
	o.query.Text = strings.Join(args, " ")
	o.query.Ratio = o.scorer == "ratio"
	if len(args) == 0 && !cmd.Flags().Changed("limit") {
		o.query.Limit = 0
	}
	if err := o.query.Check(); err != nil {
		return usageError{err: err}
	}
	if o.regex == "" {
		return nil
	}
	// The pattern is first compiled as typed, so that an error quotes it without our prefix.
	o.pattern, err = regexp.Compile(o.regex)
	if err == nil && !o.query.CaseSensitive {
		o.pattern, err = regexp.Compile("(?i)" + o.regex)
	}
	if err != nil {
		return usagef("--regex: %w", err)
	}
	return nil
}

func (o *findOptions) narrow(view *catalog.View) {
	if o.glob != "" {
		view.KeepNames(o.glob, o.query.CaseSensitive)
	}
	if o.pattern != nil {
		view.KeepPaths(o.pattern)
	}
}

// showsRows reports that find prints a table or chosen columns, and not paths or whole records.
func showsRows(out *output.Printer, o *findOptions) bool {
	return out.ShowsTables() || o.table.columns.chosen != nil
}

func (o *findOptions) fileTable(view *catalog.View) output.FileTable {
	return output.FileTable{ByPath: true, Named: o.table.named(view.Rule()), Query: o.query.Text}
}

func listFiles(src *source.Opener, out *output.Printer, mode mode, view *catalog.View, o *findOptions) (err error) {
	if !showsRows(out, o) && !o.table.order.given() {
		return streamFiles(src, out, mode, view, o.query.Limit)
	}
	files := slices.Collect(view.Entries())
	// A script may go on with rm %1, which must be the same file whether or not someone watches.
	if out.ShowsTables() && mode != inScript {
		words.SortByName(files, entry.Entry.Path)
	}
	hint := sortRows(o.table.order, files, entryRow)
	defer noteHint(out, hint)
	total := len(files)
	files = files[:min(total, cmp.Or(o.query.Limit, total))]
	rememberFiles(src, files)
	if showsRows(out, o) {
		err = showRows(src, out, entryRows(files), o.table.columns, o.fileTable(view))
	} else {
		err = out.PathList(slices.Values(files))
	}
	noteFirstFiles(out, o.query.Limit, total)
	return err
}

// streamFiles holds no file longer than it takes to print it.
func streamFiles(src *source.Opener, out *output.Printer, mode mode, view *catalog.View, limit int) error {
	var ids []string
	total := 0
	err := out.PathList(func(yield func(entry.Entry) bool) {
		for file := range view.Entries() {
			total++
			if limit > 0 && total > limit {
				continue
			}
			if mode != singleCommand {
				ids = append(ids, file.ID())
			}
			if !yield(file) {
				return
			}
		}
	})
	src.Session().KB.Place.Results.Set(results.OfFiles(ids))
	noteFirstFiles(out, limit, total)
	return err
}

func noteFirstFiles(out *output.Printer, limit, total int) {
	switch {
	case total == 0 && out.Terminal:
		out.Notef("no file is selected")
	case limit > 0 && total > limit:
		out.Notef("showing the first %d of %d files; raise --limit for more", limit, total)
	}
}

// rank gives the best names or, if they are to be sorted, the first of all that match.
func (o *findOptions) rank(view *catalog.View) (ranking catalog.Ranking, hint string, err error) {
	query := o.query
	if o.table.order.given() {
		query.Limit = math.MaxInt32
	}
	if ranking, err = view.Rank(query); err != nil || !o.table.order.given() {
		return ranking, "", err
	}
	row := func(m fuzzy.Match) output.Row { return entryRow(view.File(m.File)) }
	hint = sortRows(o.table.order, ranking.Matches, row)
	sortRows(o.table.order, ranking.Guesses, row)
	ranking.Matches = ranking.Matches[:min(len(ranking.Matches), o.query.Limit)]
	ranking.Guesses = ranking.Guesses[:min(len(ranking.Guesses), o.query.Limit-len(ranking.Matches))]
	if len(ranking.Guesses) == 0 {
		ranking.GuessTotal = 0
	}
	return ranking, hint, nil
}

func matchRow(view *catalog.View, match fuzzy.Match) output.Row {
	row := entryRow(view.File(match.File))
	if match.LeftOut != "" {
		row.Note = `(without "` + match.LeftOut + `")`
	} else if match.Guess {
		row.Note = "(guess)"
	}
	return row
}

func rankFiles(src *source.Opener, out *output.Printer, mode mode, view *catalog.View, o *findOptions) error {
	ranking, hint, err := o.rank(view)
	if err != nil {
		return err
	}
	defer noteHint(out, hint)
	// A pipe may feed rm, and a script may go on with rm %1, so neither gets a guess that it did not ask for.
	showGuesses := o.loose || (out.Terminal && mode != inScript)
	shown := ranking.Matches
	if showGuesses {
		shown = slices.Concat(ranking.Matches, ranking.Guesses)
	}
	ids := make([]string, len(shown))
	rows := make([]output.Row, len(shown))
	for i, match := range shown {
		rows[i] = matchRow(view, match)
		ids[i] = rows[i].ID()
	}
	src.Session().KB.Place.Results.Set(results.OfFiles(ids))
	if showsRows(out, o) {
		err = showRows(src, out, rows, o.table.columns, o.fileTable(view))
	} else {
		err = out.Matches(view, shown, showGuesses)
	}
	switch {
	case ranking.MatchTotal > len(ranking.Matches) && o.table.order.given():
		noteFirstFiles(out, o.query.Limit, ranking.MatchTotal)
	case ranking.MatchTotal > len(ranking.Matches):
		out.Notef("showing the best %d of %d matches; raise --limit for more", len(ranking.Matches), ranking.MatchTotal)
	case ranking.MatchTotal == 0 && strings.ContainsAny(o.query.Text, "*?"):
		out.Notef("no name matches; for a pattern, use --name")
	case ranking.MatchTotal == 0 && ranking.GuessTotal == 0 && len(strings.Fields(o.query.Text)) > 2:
		out.Notef("no name matches; try fewer words, or 'search' to look inside the files")
	case ranking.MatchTotal == 0 && ranking.GuessTotal == 0:
		out.Notef("no name matches; 'search' looks inside the files")
	}
	if ranking.GuessTotal > 0 {
		out.Notef("%s", guessNote(ranking.Guesses, ranking.GuessTotal, ranking.MatchTotal > 0, showGuesses))
	}
	return err
}

// guessNote says that there are guesses, which words they leave out, and how to see those that are not shown.
func guessNote(guesses []fuzzy.Match, total int, afterMatches, shown bool) string {
	var leftOut []string
	for _, guess := range guesses {
		if word := `"` + guess.LeftOut + `"`; guess.LeftOut != "" && !slices.Contains(leftOut, word) {
			leftOut = append(leftOut, word)
		}
	}
	count := fmt.Sprintf("%d guesses", total)
	if total == 1 {
		count = "1 guess"
	}
	if len(leftOut) > 0 {
		count += " without " + strings.Join(leftOut, " or ")
	}
	lead := "no name matches"
	if afterMatches {
		lead = "no name matches well"
	}
	switch {
	case !shown:
		return fmt.Sprintf("%s; --loose shows %s", lead, count)
	case total > len(guesses):
		return fmt.Sprintf("%s; showing the best %d of %s; raise --limit for more", lead, len(guesses), count)
	}
	return fmt.Sprintf("%s; showing %s", lead, count)
}
