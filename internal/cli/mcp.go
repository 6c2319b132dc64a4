package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/mcpserver"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
)

func newMCPServer(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:   "mcp-server",
		Short: "Let an MCP client search and read the knowledge base",
		Long: `Serve the knowledge base to an MCP client, over standard input and output.
The client starts this command, which ends when its input does.

The tools are search, grep, find, list, tree, read and metadata. None changes anything.`,
		Example: `  unique-cli --profile work mcp-server
  unique-cli --local ~/Documents mcp-server`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if d.mode != singleCommand {
				return usagef("mcp-server needs standard input and output to itself, so it cannot run at the prompt or in a script: have the client start it")
			}
			return runMCPServer(cmd.Context(), d.src, d.streams, d.version)
		},
	}
}

func runMCPServer(ctx context.Context, src *source.Opener, streams Streams, version string) error {
	// A model does not see standard error, so what is said there also goes into the result.
	notes := &mcpserver.Notes{}
	console := output.NewConsole(io.MultiWriter(notes, streams.Err), nil)
	src.SpeakTo(console)
	if err := src.CheckOpens(ctx); err != nil {
		return err
	}
	if isTerminal(streams.In) {
		console.Note("waiting for an MCP client on standard input; Ctrl-C stops it")
	}
	webApp, err := src.WebApp()
	if err != nil {
		console.Note("results have no links to the web app: " + err.Error())
	}
	unindexed := src.Unindexed(true)
	defer unindexed.Close()
	return mcpserver.Serve(ctx, streams.In, streams.Out, mcpserver.Options{
		Version: version, Open: src.OpenAnew, Notes: notes, MaxAge: src.DefaultMaxAge(),
		WebApp: webApp, Unindexed: unindexed, GrepTime: mcpserver.DefaultGrepTime,
	})
}
