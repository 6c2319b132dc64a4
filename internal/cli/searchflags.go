package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/text/words"
)

// lastPage is far past what any search can use.
const lastPage = 10_000

// searchFlags are shared by the commands that search first.
type searchFlags struct {
	selectionFlags
	query   search.Query
	rewrite bool
	cmd     *cobra.Command

	messages turnsFlag
	// columns is a flag of search alone.
	columns columnsFlag
}

func (s *searchFlags) addTo(cmd *cobra.Command, defaultLimit int) {
	s.addRepeatableTo(cmd)
	s.cmd = cmd
	flags := cmd.Flags()
	s.addLimitTo(cmd, defaultLimit)
	flags.StringVar(&s.query.Type, "type", "COMBINED", "search `TYPE`: "+strings.Join(api.SearchTypes(), ", "))
	flags.Float64Var(&s.query.MinScore, "min-score", 0, "only hits with at least this `SCORE`, from 0 to 1")
	flags.StringArrayVar(&s.query.Without, "without", nil, "drop the hits whose passage holds this `WORD`; repeatable")
	flags.IntVar(&s.query.Page, "page", 0, "give the `N`th batch of --limit hits; this is no page of a document")
	flags.StringVar(&s.query.Language, "language", "", "the `LANGUAGE` of the query, such as english or german")
	flags.StringVar(&s.query.Reranker.Deployment, "reranker", "", "have the server sort the hits again with the deployment `NAME`")
	flags.BoolVar(&s.rewrite, "rewrite", false, "first have the server turn the words into a search string")
	s.messages.addTo(cmd)
	flags.StringVar(&s.query.ChatID, "chat", "", "also search the uploads of the chat with this `ID`")
	flags.BoolVar(&s.query.ChatOnly, "chat-only", false, "search only the uploads of --chat")
}

func (s *searchFlags) addLimitTo(cmd *cobra.Command, defaultLimit int) {
	cmd.Flags().IntVarP(&s.query.Limit, "limit", "l", defaultLimit, "at most `N` hits, from 1 to 1000")
}

func (s *searchFlags) checkLimit() error {
	if s.query.Limit < 1 || s.query.Limit > api.MaxHits {
		return usagef("--limit must be from 1 to %d, not %d", api.MaxHits, s.query.Limit)
	}
	return nil
}

func (s *searchFlags) check() error {
	if err := s.checkLimit(); err != nil {
		return err
	}
	if s.query.Page > lastPage {
		return usagef("--page must be at most %d", lastPage)
	}
	for _, word := range s.query.Without {
		if words.NewRow(word).IsEmpty() {
			return usagef("--without needs a word, not %q", word)
		}
	}
	if err := s.messages.checkUsed(s.rewrite); err != nil {
		return err
	}
	if s.query.ChatOnly && s.query.ChatID == "" {
		return usagef("--chat-only needs --chat ID")
	}
	return cmp.Or(atLeast(s.cmd, "page", s.query.Page, 1), oneOf("--type", &s.query.Type, api.SearchTypes()...), checkScore(s.query.MinScore))
}
