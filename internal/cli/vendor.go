package cli

import (
	"fmt"

	"github.com/spf13/cobra"
)

// vendorOnlyError is a command of the official CLI that we leave to it.
type vendorOnlyError string

func (e vendorOnlyError) Error() string {
	return fmt.Sprintf("%s is a command of the official CLI that is not about the knowledge base, and this program does not have it", string(e))
}

func (e vendorOnlyError) Advice() []string {
	advice := []string{fmt.Sprintf("With unique-sdk installed, run 'python3 -m unique_sdk.cli %s'.", string(e))}
	if e == "mcp" {
		advice = append(advice, "To serve the knowledge base to an MCP client, use mcp-server.")
	}
	return advice
}

// vendorCommands refuse by name, whatever flags follow, and stay out of the help.
func vendorCommands() (commands []*cobra.Command) {
	for _, name := range []string{"mcp", "elicit", "schedule", "subagent", "web-search", "browser", "agentic-table"} {
		refuse := func(*cobra.Command, []string) error { return vendorOnlyError(name) }
		commands = append(commands, &cobra.Command{
			Use:                name,
			Short:              vendorOnlyError(name).Error(),
			Hidden:             true,
			DisableFlagParsing: true,
			Args:               refuse, // Cobra checks the arguments before anything else can fail
			RunE:               refuse,
		})
	}
	return commands
}
