package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/mcpserver"
	"unique-cli/internal/cli/output"
)

func (c *call) newMCPServer() *cobra.Command {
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
			if c.outer != nil {
				return usagef("mcp-server needs standard input and output to itself, so it cannot run at the prompt or in a script: have the client start it")
			}
			return c.serveMCP(cmd.Context())
		},
	}
}

func (c *call) serveMCP(ctx context.Context) error {
	// A model does not see standard error, so what is said there also goes into the result.
	notes := &mcpserver.Notes{}
	console := output.NewConsole(io.MultiWriter(notes, c.streams.Err), nil)
	c.source.SpeakTo(console)
	if err := c.source.CheckOpens(ctx); err != nil {
		return err
	}
	if isTerminal(c.streams.In) {
		console.Note("waiting for an MCP client on standard input; Ctrl-C stops it")
	}
	webApp, err := c.source.WebApp()
	if err != nil {
		console.Note("results have no links to the web app: " + err.Error())
	}
	unindexed := c.source.Unindexed(true)
	defer unindexed.Close()
	return mcpserver.Serve(ctx, c.streams.In, c.stdout, mcpserver.Options{
		Version: c.version, Open: c.source.OpenAnew, Notes: notes, MaxAge: c.source.DefaultMaxAge(),
		WebApp: webApp, Unindexed: unindexed, GrepTime: mcpserver.DefaultGrepTime,
	})
}
