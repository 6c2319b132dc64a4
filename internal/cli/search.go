package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/manifest"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/text/words"
)

// defaultHits is the official CLI's limit for a search.
const defaultHits = 200

// searchFunc searches, shows what it found, and gives the hits.
type searchFunc func(k *kb.KB, selection selection.Selection) ([]api.Hit, error)

// searching does what comes before and after any search. If some selected files
// could not be listed, the rest are searched, and the error is an *api.IncompleteError.
func (p *picker) searching(ctx context.Context, s *searchFlags, text string, search searchFunc) error {
	if err := s.check(); err != nil {
		return err
	}
	selection, err := p.selection(ctx, &s.selectionFlags)
	if err != nil {
		return err
	}
	k, err := p.src.Open(ctx)
	if err != nil {
		return err
	}
	s.query.Text = text
	s.query.Phrases = append(s.query.Phrases, words.Phrases(text)...)
	if word := words.MinusWord(text); word != "" {
		p.out.Notef("%s", minusHint(word))
	}
	if s.rewrite {
		if s.query.Text, err = rewritten(ctx, p.in, p.out, k, s, text); err != nil {
			return err
		}
		p.out.Notef("searching for: %s", s.query.Text)
	}
	hits, err := search(k, selection)
	if len(hits) == 0 && !api.Usable(err) {
		return err
	}
	k.Place.Results.Set(results.OfHits(hits, s.query.Text))
	warned := hintAtEmpty(p.out, selection, len(hits) == 0) || warnOfTypes(p.out, selection)
	_, filteredByServer := selection.Rule.ForServer()
	if len(hits) == 0 && filteredByServer && !warned {
		hintAtTypes(p.out, &s.selectionFlags, selection.Rule)
	}
	return err
}

// withHits is searching for a command that needs no paths.
func (p *picker) withHits(ctx context.Context, s *searchFlags, text string, use func(*kb.KB, []api.Hit) error) error {
	return p.searching(ctx, s, text, func(k *kb.KB, sel selection.Selection) ([]api.Hit, error) {
		hits, incomplete := search.Hits(ctx, k.Place, sel, s.query)
		if !api.Usable(incomplete) {
			return nil, incomplete
		}
		return hits, cmp.Or(use(k, hits), incomplete)
	})
}

func newSearch(d *deps) *cobra.Command {
	var flags searchFlags
	cmd := &cobra.Command{
		Use:   "search QUERY",
		Short: "Search the text of the files",
		Long: `Search the text of the files in the current folder and all below it.

Each hit is a passage. With -o paths or -o ids, each file comes once. For an agent,
-o sources prints whole passages to cite, and records them in .unique/.

Hits that hold a "quoted phrase" come first. In your own shell, write '"a phrase"'.

At the prompt, the hits become the targets %1, %2 and so on.
Among the words, a bare - or %1 means --in.`,
		Example: `  unique-cli search "budget" -f /Finance -m year=2025
  unique-cli search "termination notice" -w 'meta.amount > 1000000' -l 20
  unique-cli find -m status=signed | unique-cli search liability --in -
  unique-cli search revenue -o ids | unique-cli stat -`,
		Args:        takes(1, -1),
		Annotations: annotate(paged(), hasSources(), help.MainFlags("folder metadata where in limit without output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runSearch(cmd.Context(), d.src, d.in, d.pick, d.out, d.mode, d.dryRun, &flags, args)
		},
	}
	flags.addTo(cmd, defaultHits)
	flags.columns.ofHits = true
	flags.columns.addTo(cmd.Flags())
	return cmd
}

func runSearch(ctx context.Context, src *source.Opener, in *input, pick *picker, out *output.Printer, mode mode, dryRun bool, flags *searchFlags, args []string) error {
	args, err := in.takeTargets(&flags.selectionFlags, args)
	if err != nil {
		return err
	}
	hintAtIn(out, &flags.selectionFlags, args)
	flags.query.Phrases = quotedArguments(out, mode, args)
	return pick.searching(ctx, flags, strings.Join(args, " "), func(k *kb.KB, sel selection.Selection) ([]api.Hit, error) {
		return searchAndShow(ctx, src, out, dryRun, k, sel, flags)
	})
}

func searchAndShow(ctx context.Context, src *source.Opener, out *output.Printer, dryRun bool, k *kb.KB, sel selection.Selection, flags *searchFlags) ([]api.Hit, error) {
	if flags.columns.chosen != nil {
		return searchInColumns(ctx, src, out, k, sel, flags)
	}
	if out.Format == output.Paths {
		hits, files, misses, incomplete := search.WithFiles(ctx, k.Place, sel, flags.query)
		if !api.Usable(incomplete) {
			return nil, incomplete
		}
		err := out.PathList(slices.Values(files))
		noteLimit(out, len(hits), flags.query)
		return hits, cmp.Or(err, outcomeOf(out, len(files), misses), incomplete)
	}
	hits, incomplete := search.WithPaths(ctx, k.Place, sel, flags.query, pathsNeeded(out, flags))
	if !api.Usable(incomplete) {
		return nil, incomplete
	}
	found := make([]api.Hit, len(hits))
	for i, hit := range hits {
		found[i] = hit.Hit
	}
	err := showHits(ctx, out, dryRun, hits, flags)
	if len(hits) == 0 && out.Terminal && out.Format == output.Text {
		out.Notef("hint: a search cannot see every file, such as a scan; 'status' lists those")
	}
	return found, cmp.Or(err, incomplete)
}

// searchInColumns looks up the hits' files if a column needs them, since a hit may lack its file's metadata.
func searchInColumns(ctx context.Context, src *source.Opener, out *output.Printer, k *kb.KB, sel selection.Selection, flags *searchFlags) ([]api.Hit, error) {
	if err := checkColumns(out, flags.columns); err != nil {
		return nil, err
	}
	var hits []api.Hit
	var files []entry.Entry
	var misses []entry.Miss
	var incomplete error
	if slices.ContainsFunc(flags.columns.chosen, output.Column.NeedsFile) {
		hits, files, misses, incomplete = search.WithFiles(ctx, k.Place, sel, flags.query)
	} else {
		hits, incomplete = search.Hits(ctx, k.Place, sel, flags.query)
	}
	if !api.Usable(incomplete) {
		return nil, incomplete
	}
	byID := map[string]entry.Entry{}
	for _, file := range files {
		byID[file.ID()] = file
	}
	rows := make([]output.Row, len(hits))
	for i, hit := range hits {
		rows[i] = output.Row{Entry: byID[hit.ID], Hit: &hits[i]}
	}
	if err := showRows(src, out, rows, flags.columns, output.FileTable{Query: flags.query.Text}); err != nil {
		return nil, err
	}
	if len(hits) == 0 && out.ShowsTables() {
		out.Notef("No results found.")
	}
	noteLimit(out, len(hits), flags.query)
	return hits, cmp.Or(outcomeOf(out, len(hits), misses), incomplete)
}

// pathsNeeded picks the hits that this output may show with their paths.
func pathsNeeded(out *output.Printer, flags *searchFlags) func([]search.Hit) []*search.Hit {
	switch {
	case out.ShowsTables():
		return screenFor(out, flags).NeedPaths
	case out.Format == output.Text || out.Format == output.IDs || out.Format == output.Sources:
		return nil
	}
	return search.AllHits
}

// screenFor keeps the best hits in view, unless the user has asked for a number of hits.
func screenFor(out *output.Printer, flags *searchFlags) output.Screen {
	const rowsForOthers = 4 // the command, the line about more hits, a note, and the next prompt
	columns, rows := out.Width, out.Height
	return output.Screen{
		Columns: columns, Rows: max(rows-rowsForOthers, 1), Scrolls: out.Pages(),
		ShowsAll: flags.cmd.Flags().Changed("limit") || flags.query.Page > 1,
	}
}

func showHits(ctx context.Context, out *output.Printer, dryRun bool, hits []search.Hit, flags *searchFlags) (err error) {
	switch {
	case out.Format == output.Sources:
		if err := showSources(ctx, out, dryRun, hits); err != nil {
			return err
		}
	case out.Format == output.IDs:
		shown := map[string]bool{}
		for _, hit := range hits {
			if !shown[hit.ID] {
				shown[hit.ID] = true
				out.Item(hit.ID)
			}
		}
	case out.Format == output.Text && out.Terminal && len(hits) > 0:
		more := len(hits) - out.HitsOnScreen(hits, flags.query, screenFor(out, flags))
		if more > 0 && len(hits) == flags.query.Limit {
			out.Notef("at least %s: narrow the search, or add -l %d to list more", words.Count(more, "more hit"), api.MaxHits)
			return nil
		}
		if more > 0 {
			out.Notef("%s: add -l %d to list them all", words.Count(more, "more hit"), api.MaxHits)
		}
	default:
		err = out.Hits(hits, flags.query.Text)
	}
	noteLimit(out, len(hits), flags.query)
	return err
}

// showSources prints nothing unless the hits are recorded, since their numbers could not be cited.
func showSources(ctx context.Context, out *output.Printer, dryRun bool, placed []search.Hit) error {
	hits := make([]api.Hit, len(placed))
	for i, hit := range placed {
		hits[i] = hit.Hit
	}
	first, err := manifest.Manifests{DryRun: dryRun}.AddHits(ctx, hits)
	if err != nil {
		return err
	}
	out.Sources(hits, first)
	if len(hits) > 0 {
		noteUnrecorded(out, dryRun)
	}
	return nil
}

// noteLimit says that a full page may not be the last, since the platform gives no total.
func noteLimit(out *output.Printer, count int, q search.Query) {
	switch {
	case count < q.Limit:
	case q.Page > 1:
		out.Notef("showing page %d; there may be more on --page %d", q.Page, q.Page+1)
	case count == api.MaxHits && q.ChatOnly:
		out.Notef("showing the first %d hits, the limit of one search; there may be more", count)
	case count == api.MaxHits:
		out.Notef("showing the first %d hits, the limit of one search; there may be more, so narrow it with -f, -m or -w, or go on with --page 2", count)
	default:
		out.Notef("showing the first %s; there may be more, so raise --limit (up to %d)", words.Count(count, "hit"), api.MaxHits)
	}
}
