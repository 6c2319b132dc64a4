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
func (c *call) searching(ctx context.Context, s *searchFlags, text string, search searchFunc) error {
	if err := s.check(); err != nil {
		return err
	}
	selection, err := c.selection(ctx, &s.selectionFlags)
	if err != nil {
		return err
	}
	k, err := c.source.Open(ctx)
	if err != nil {
		return err
	}
	s.query.Text = text
	s.query.Phrases = append(s.query.Phrases, words.Phrases(text)...)
	if word := words.MinusWord(text); word != "" {
		c.out.Notef("%s", minusHint(word))
	}
	if s.rewrite {
		if s.query.Text, err = c.rewritten(ctx, k, s, text); err != nil {
			return err
		}
		c.out.Notef("searching for: %s", s.query.Text)
	}
	hits, err := search(k, selection)
	if len(hits) == 0 && !api.Usable(err) {
		return err
	}
	k.Place.Results.Set(results.OfHits(hits, s.query.Text))
	warned := c.hintAtEmpty(selection, len(hits) == 0) || c.warnOfTypes(selection)
	_, filteredByServer := selection.Rule.ForServer()
	if len(hits) == 0 && filteredByServer && !warned {
		c.hintAtTypes(&s.selectionFlags, selection.Rule)
	}
	return err
}

// withHits is searching for a command that needs no paths.
func (c *call) withHits(ctx context.Context, s *searchFlags, text string, use func(*kb.KB, []api.Hit) error) error {
	return c.searching(ctx, s, text, func(k *kb.KB, sel selection.Selection) ([]api.Hit, error) {
		hits, incomplete := search.Hits(ctx, k.Place, sel, s.query)
		if !api.Usable(incomplete) {
			return nil, incomplete
		}
		return hits, cmp.Or(use(k, hits), incomplete)
	})
}

func (c *call) newSearch() *cobra.Command {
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
			args, err := c.takeTargets(&flags.selectionFlags, args)
			if err != nil {
				return err
			}
			c.hintAtIn(&flags.selectionFlags, args)
			flags.query.Phrases = c.quotedArguments(args)
			return c.searching(cmd.Context(), &flags, strings.Join(args, " "), func(k *kb.KB, sel selection.Selection) ([]api.Hit, error) {
				return c.search(cmd.Context(), k, sel, &flags)
			})
		},
	}
	flags.addTo(cmd, defaultHits)
	flags.columns.ofHits = true
	flags.columns.addTo(cmd.Flags())
	return cmd
}

func (c *call) search(ctx context.Context, k *kb.KB, sel selection.Selection, flags *searchFlags) ([]api.Hit, error) {
	if flags.columns.chosen != nil {
		return c.searchInColumns(ctx, k, sel, flags)
	}
	if c.out.Format == output.Paths {
		hits, files, misses, incomplete := search.WithFiles(ctx, k.Place, sel, flags.query)
		if !api.Usable(incomplete) {
			return nil, incomplete
		}
		err := c.out.PathList(slices.Values(files))
		c.noteLimit(len(hits), flags.query)
		return hits, cmp.Or(err, c.outcome(len(files), misses), incomplete)
	}
	hits, incomplete := search.WithPaths(ctx, k.Place, sel, flags.query, c.pathsNeeded(flags))
	if !api.Usable(incomplete) {
		return nil, incomplete
	}
	found := make([]api.Hit, len(hits))
	for i, hit := range hits {
		found[i] = hit.Hit
	}
	err := c.showHits(ctx, hits, flags)
	if len(hits) == 0 && c.out.Terminal && c.out.Format == output.Text {
		c.out.Notef("hint: a search cannot see every file, such as a scan; 'status' lists those")
	}
	return found, cmp.Or(err, incomplete)
}

// searchInColumns looks up the hits' files if a column needs them, since a hit may lack its file's metadata.
func (c *call) searchInColumns(ctx context.Context, k *kb.KB, sel selection.Selection, flags *searchFlags) ([]api.Hit, error) {
	if err := c.checkColumns(flags.columns); err != nil {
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
	if err := c.showRows(rows, flags.columns, output.FileTable{Query: flags.query.Text}); err != nil {
		return nil, err
	}
	if len(hits) == 0 && c.out.ShowsTables() {
		c.out.Notef("No results found.")
	}
	c.noteLimit(len(hits), flags.query)
	return hits, cmp.Or(c.outcome(len(hits), misses), incomplete)
}

// pathsNeeded picks the hits that this output may show with their paths.
func (c *call) pathsNeeded(flags *searchFlags) func([]search.Hit) []*search.Hit {
	switch {
	case c.out.ShowsTables():
		return c.screenFor(flags).NeedPaths
	case c.out.Format == output.Text || c.out.Format == output.IDs || c.out.Format == output.Sources:
		return nil
	}
	return search.AllHits
}

// screenFor keeps the best hits in view, unless the user has asked for a number of hits.
func (c *call) screenFor(flags *searchFlags) output.Screen {
	const rowsForOthers = 4 // the command, the line about more hits, a note, and the next prompt
	columns, rows := screenSize(c.stdout)
	return output.Screen{
		Columns: columns, Rows: max(rows-rowsForOthers, 1), Scrolls: c.out.Pages(),
		ShowsAll: flags.cmd.Flags().Changed("limit") || flags.query.Page > 1,
	}
}

func (c *call) showHits(ctx context.Context, hits []search.Hit, flags *searchFlags) (err error) {
	switch {
	case c.out.Format == output.Sources:
		if err := c.showSources(ctx, hits); err != nil {
			return err
		}
	case c.out.Format == output.IDs:
		shown := map[string]bool{}
		for _, hit := range hits {
			if !shown[hit.ID] {
				shown[hit.ID] = true
				c.out.Item(hit.ID)
			}
		}
	case c.out.Format == output.Text && c.out.Terminal && len(hits) > 0:
		more := len(hits) - c.out.HitsOnScreen(hits, flags.query, c.screenFor(flags))
		if more > 0 && len(hits) == flags.query.Limit {
			c.out.Notef("at least %s: narrow the search, or add -l %d to list more", words.Count(more, "more hit"), api.MaxHits)
			return nil
		}
		if more > 0 {
			c.out.Notef("%s: add -l %d to list them all", words.Count(more, "more hit"), api.MaxHits)
		}
	default:
		err = c.out.Hits(hits, flags.query.Text)
	}
	c.noteLimit(len(hits), flags.query)
	return err
}

// showSources prints nothing unless the hits are recorded, since their numbers could not be cited.
func (c *call) showSources(ctx context.Context, placed []search.Hit) error {
	hits := make([]api.Hit, len(placed))
	for i, hit := range placed {
		hits[i] = hit.Hit
	}
	first, err := manifest.Manifests{DryRun: c.dryRun}.AddHits(ctx, hits)
	if err != nil {
		return err
	}
	c.out.Sources(hits, first)
	if len(hits) > 0 {
		c.noteUnrecorded()
	}
	return nil
}

// noteLimit says that a full page may not be the last, since the platform gives no total.
func (c *call) noteLimit(count int, q search.Query) {
	switch {
	case count < q.Limit:
	case q.Page > 1:
		c.out.Notef("showing page %d; there may be more on --page %d", q.Page, q.Page+1)
	case count == api.MaxHits && q.ChatOnly:
		c.out.Notef("showing the first %d hits, the limit of one search; there may be more", count)
	case count == api.MaxHits:
		c.out.Notef("showing the first %d hits, the limit of one search; there may be more, so narrow it with -f, -m or -w, or go on with --page 2", count)
	default:
		c.out.Notef("showing the first %s; there may be more, so raise --limit (up to %d)", words.Count(count, "hit"), api.MaxHits)
	}
}
