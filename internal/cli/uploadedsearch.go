package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/search"
)

func newUploadedSearch(d *deps) *cobra.Command {
	flags := searchFlags{query: search.Query{SearchQuery: api.SearchQuery{Type: "COMBINED", ChatOnly: true}}}
	cmd := &cobra.Command{
		Use:   "uploaded-search QUERY",
		Short: "Search the files uploaded for an agent's task",
		Long: `Search the files that were uploaded for an agent's task, which search does not find.

The platform names them in .unique-uploaded.json, in the current directory.
With -o sources, the hits share their numbers with those of search.`,
		Example:     `  unique-cli uploaded-search "fee structure" -l 50 -o sources`,
		Args:        takes(1, -1),
		Annotations: annotate(paged(), hasSources()),
		RunE: func(cmd *cobra.Command, args []string) error {
			flags.query.Text = strings.Join(args, " ")
			return runUploadedSearch(cmd.Context(), d.src, d.out, d.dryRun, &flags)
		},
	}
	flags.cmd = cmd
	flags.addLimitTo(cmd, defaultHits)
	return cmd
}

func runUploadedSearch(ctx context.Context, src *source.Opener, out *output.Printer, dryRun bool, flags *searchFlags) error {
	if out.Format == output.Paths {
		return usagef("a chat's uploads have no paths: use -o ids")
	}
	if err := flags.checkLimit(); err != nil {
		return err
	}
	uploads, err := scope.ReadUploads()
	switch {
	case err != nil:
		return err
	case len(uploads.ContentIDs) == 0: // without ids, the server would search every upload of the chat
		return errors.New("uploaded-search: no uploaded documents are available for this task; use search for the knowledge base")
	case uploads.ChatID == "":
		return fmt.Errorf("uploaded-search: no uploaded documents are available, since %s has no chatId", scope.UploadsFile)
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	flags.query.ChatID = uploads.ChatID
	flags.query.FileIDs = uploads.ContentIDs
	found, err := k.Client().Search(ctx, flags.query.SearchQuery)
	if err != nil {
		return err
	}
	found = found[:min(len(found), flags.query.Limit)]
	hits := make([]search.Hit, len(found))
	for i, hit := range found {
		hits[i].Hit = hit
	}
	k.Place.Results.Set(results.OfHits(found, flags.query.Text))
	return showHits(ctx, out, dryRun, hits, flags)
}
