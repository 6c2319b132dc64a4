package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/mcpserver"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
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
	c.console = output.NewConsole(io.MultiWriter(notes, c.streams.Err), nil)
	if err := c.checkSourceOpens(ctx); err != nil {
		return err
	}
	if isTerminal(c.streams.In) {
		c.console.Note("waiting for an MCP client on standard input; Ctrl-C stops it")
	}
	webApp, err := c.webApp()
	if err != nil {
		c.console.Note("results have no links to the web app: " + err.Error())
	}
	unindexed := c.unindexed(true)
	defer unindexed.Close()
	return mcpserver.Serve(ctx, c.streams.In, c.stdout, mcpserver.Options{
		Version: c.version, Open: c.openForTool, Notes: notes, MaxAge: c.defaultMaxAge(),
		WebApp: webApp, Unindexed: unindexed, GrepTime: mcpserver.DefaultGrepTime,
	})
}

// openForTool treats a tool call as a command of its own.
func (c *call) openForTool(ctx context.Context, inUse bool) (*kb.KB, error) {
	// An open store says only once what is wrong with a file, and the next call may belong to another conversation.
	if c.session != nil && c.hasStore() && !inUse {
		c.closeSession()
		c.session = nil
	}
	fresh := &call{app: c.app, globals: c.globals, lifetime: c.lifetime, stdout: io.Discard}
	fresh.out = output.NewPrinter(fresh.stdout, c.console, output.Options{Format: output.Text})
	return fresh.open(ctx)
}
