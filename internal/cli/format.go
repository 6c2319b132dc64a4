package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/cli/output"
)

// formatFlags choose the format of the output.
type formatFlags struct {
	format string
	json   bool
	// formatChosen is set if a flag chose the format, on this line or when the shell was started.
	formatChosen bool
}

const (
	sourcesKey = "sources"
	// outputVariable lets the runner of an agent choose -o sources for the commands that have it.
	outputVariable = "UNIQUE_OUTPUT"
)

// hasSources marks a command that takes -o sources.
func hasSources() map[string]string { return map[string]string{sourcesKey: "yes"} }

// onlyJSON is for a command whose result is no table.
func onlyJSON(out *output.Printer) error {
	if !slices.Contains([]output.Format{output.Text, output.JSON, output.JSONL}, out.Format) {
		return usagef("this command has no -o %s: use text or json", out.Format)
	}
	return nil
}

func (c *call) addFormatFlags(flags *pflag.FlagSet, start formatFlags) {
	c.formatChosen = start.formatChosen
	flags.StringVarP(&c.format, "output", "o", cmp.Or(start.format, string(output.Text)), "`FORMAT`: "+strings.Join(output.Formats(), ", "))
	flags.BoolVar(&c.json, "json", false, "the same as -o json")
}

func (c *call) settleFormat(cmd *cobra.Command, args []string) error {
	if err := oneOf("--output", &c.format, output.Formats()...); err != nil {
		return err
	}
	chosen := cmd.Flags().Changed("output")
	if c.json {
		if chosen && c.format != string(output.JSON) {
			return fmt.Errorf("--json and -o %s contradict each other", c.format)
		}
		c.format = string(output.JSON)
	}
	c.formatChosen = c.formatChosen || chosen || c.json
	if err := c.settleSources(cmd, chosen); err != nil {
		return err
	}
	// With a target of -, the -0 may be meant for the input alone.
	if !c.null || slices.Contains(args, "-") {
		return nil
	}
	switch format := output.Format(c.format); format {
	case output.Paths, output.IDs:
	case output.Text:
		c.format = string(output.Paths)
	default:
		return fmt.Errorf("-0 goes with -o paths or -o ids, not with %s", format)
	}
	return nil
}

// settleSources applies UNIQUE_OUTPUT, and keeps -o sources from the commands that have none.
func (c *call) settleSources(cmd *cobra.Command, chosenOnThisLine bool) error {
	if cmd.Annotations[sourcesKey] != "" {
		preferred := strings.TrimSpace(os.Getenv(outputVariable))
		if preferred == "" || c.formatChosen || c.null {
			return nil
		}
		c.format = preferred
		return oneOf(outputVariable, &c.format, string(output.Sources), string(output.Text))
	}
	startsShell := !cmd.HasParent()
	if c.format != string(output.Sources) || startsShell {
		return nil
	}
	if chosenOnThisLine {
		return errors.New("this command has no -o sources: only search, uploaded-search and read do")
	}
	c.format = string(output.Text)
	return nil
}
