package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/output"
)

// formatFlags choose the format of the output.
type formatFlags struct {
	format string
	json   bool
}

func (c *call) addFormatFlags(flags *pflag.FlagSet, start formatFlags) {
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

// onlyJSON is for a command whose result is no table.
func (c *call) onlyJSON() error {
	if !slices.Contains([]output.Format{output.Text, output.JSON, output.JSONL}, c.out.Format) {
		return usagef("this command has no -o %s: use text or json", c.out.Format)
	}
	return nil
}
