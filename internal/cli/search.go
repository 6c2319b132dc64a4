package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/output"
	"unique-cli/internal/query"
)

// lastPage is far past what any search can use.
const lastPage = 10_000

func searchTypes() []string { return []string{"COMBINED", "VECTOR", "FULL_TEXT"} }

// searchFlags are shared by the commands that search first.
type searchFlags struct {
	selectionFlags
	query   kb.Query
	rewrite bool
	cmd     *cobra.Command
}

func (s *searchFlags) addTo(cmd *cobra.Command, defaultLimit int) {
	s.addRepeatableTo(cmd)
	s.cmd = cmd
	flags := cmd.Flags()
	flags.IntVarP(&s.query.Limit, "limit", "l", defaultLimit, "at most `N` hits, from 1 to 1000")
	flags.StringVar(&s.query.Type, "type", "COMBINED", "search `TYPE`: "+strings.Join(searchTypes(), ", "))
	flags.Float64Var(&s.query.MinScore, "min-score", 0, "only hits with at least this `SCORE`, from 0 to 1")
	flags.StringArrayVar(&s.query.Without, "without", nil, "drop the hits whose passage holds this `WORD`; repeatable")
	flags.IntVar(&s.query.Page, "page", 0, "give the `N`th lot of --limit hits (default: the first)")
	flags.StringVar(&s.query.Language, "language", "", "the `LANGUAGE` of the query, such as english or german")
	flags.StringVar(&s.query.Reranker.Deployment, "reranker", "", "have the server sort the hits again with the deployment `NAME`")
	flags.BoolVar(&s.rewrite, "rewrite", false, "first have the server turn the words into a search string")
	flags.StringVar(&s.query.ChatID, "chat", "", "also search the uploads of the chat with this `ID`")
	flags.BoolVar(&s.query.ChatOnly, "chat-only", false, "search only the uploads of --chat")
}

func (s *searchFlags) check() error {
	if s.query.Limit < 1 || s.query.Limit > api.MaxHits {
		return usagef("--limit must be from 1 to %d, not %d", api.MaxHits, s.query.Limit)
	}
	if s.query.Page > lastPage {
		return usagef("--page must be at most %d", lastPage)
	}
	for _, word := range s.query.Without {
		if query.NewText(word).IsEmpty() {
			return usagef("--without needs a word, not %q", word)
		}
	}
	if s.query.ChatOnly && s.query.ChatID == "" {
		return usagef("--chat-only needs --chat ID")
	}
	return cmp.Or(atLeast(s.cmd, "page", s.query.Page, 1), oneOf("--type", &s.query.Type, searchTypes()...), checkScore(s.query.MinScore))
}

// withHits searches and calls use with the hits. If some selected files could not
// be listed, it searches the rest and returns an *api.IncompleteError.
func (c *call) withHits(ctx context.Context, s *searchFlags, words string, use func(*kb.KB, []api.Hit) error) error {
	selection, err := s.parse()
	if err = cmp.Or(err, s.check()); err != nil {
		return err
	}
	k, err := c.open(ctx)
	if err != nil {
		return err
	}
	s.query.Text = words
	s.query.Phrases = append(s.query.Phrases, query.Phrases(words)...)
	if word := query.MinusWord(words); word != "" {
		c.out.Notef("%s", minusHint(word))
	}
	if s.rewrite {
		if s.query.Text, err = k.Client().SearchString(ctx, words, s.query.ChatID); err != nil {
			return err
		}
		c.out.Notef("searching for: %s", s.query.Text)
	}
	hits, incomplete := k.Search(ctx, selection, s.query)
	if !api.Usable(incomplete) {
		return incomplete
	}
	k.Remember(fileIDs(hits))
	if err := use(k, hits); err != nil {
		return err
	}
	warned := c.warnOfTypes(selection)
	_, filteredByServer := selection.Rule.ForServer()
	if len(hits) == 0 && filteredByServer && !warned {
		c.hintAtTypes(&s.selectionFlags, selection.Rule)
	}
	return incomplete
}

func fileIDs(hits []api.Hit) []string {
	ids := make([]string, len(hits))
	for i, hit := range hits {
		ids[i] = hit.ID
	}
	return ids
}

func (c *call) newSearch() *cobra.Command {
	const defaultLimit = 200
	var flags searchFlags
	cmd := &cobra.Command{
		Use:   "search QUERY",
		Short: "Search the text of the files",
		Long: `Search the text of the files in the current folder and all below it.

Each hit is a passage. With -o paths or -o ids, each file comes once.
Hits that hold a "quoted phrase" come first. In your own shell, write '"a phrase"'.
At the prompt, the hits become the targets %1, %2 and so on.`,
		Example: `  unique-cli search "budget" -f /Finance -m year=2025
  unique-cli search "termination notice" -w 'meta.amount > 1000000' -l 20
  unique-cli search revenue -o ids | unique-cli stat -`,
		Args:        takes(1, -1),
		Annotations: annotate(paged()),
		RunE: func(cmd *cobra.Command, args []string) error {
			flags.query.Phrases = c.quotedArguments(args)
			return c.withHits(cmd.Context(), &flags, strings.Join(args, " "), func(k *kb.KB, hits []api.Hit) error {
				err := c.showHits(cmd.Context(), k, hits, flags.query.Text)
				switch {
				case len(hits) == api.MaxHits:
					c.out.Notef("showing the first %d hits, the limit of one search; there may be more, so narrow it with -f, -m or -w", len(hits))
				case len(hits) == flags.query.Limit:
					c.out.Notef("showing the first %d hit(s); there may be more, so raise --limit (up to %d)", len(hits), api.MaxHits)
				}
				return err
			})
		},
	}
	flags.addTo(cmd, defaultLimit)
	return cmd
}

func (c *call) showHits(ctx context.Context, k *kb.KB, hits []api.Hit, query string) error {
	ids := fileIDs(hits)
	switch c.out.Format {
	case output.IDs:
		for i, id := range ids {
			if slices.Index(ids, id) == i {
				c.out.Item(id)
			}
		}
		return nil
	case output.Paths:
		files, misses := k.FilesByID(ctx, ids)
		return cmp.Or(c.out.PathList(slices.Values(files)), c.outcome(len(files), misses))
	}
	return c.out.Hits(hits, query)
}
