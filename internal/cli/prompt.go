package cli

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/shell"
)

func newHistory(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:         "history",
		Short:       "List the lines typed at the prompt",
		Long:        "List the lines typed at the prompt. Ctrl-R searches them. A line that starts with a space is not kept.",
		Example:     "  history | grep budget",
		Args:        takes(0, 0),
		Annotations: annotate(paged()),
		RunE: func(*cobra.Command, []string) error {
			return runHistory(d.src, d.out)
		},
	}
}

func runHistory(src *source.Opener, out *output.Printer) error {
	type record struct {
		Number int    `json:"number"`
		Line   string `json:"line"`
	}
	lines, err := shell.History{Path: src.HistoryFile()}.Lines()
	if err != nil {
		return err
	}
	records := make([]record, len(lines))
	for i, line := range lines {
		records[i] = record{i + 1, line}
	}
	return output.Table(out, records, []string{"number", "line"}, func(r record) []string { return []string{fmt.Sprintf("%5d", r.Number), r.Line} })
}

func newClear(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "clear",
		Short:   "Clear the screen",
		Example: "  clear",
		Args:    takes(0, 0),
		RunE: func(*cobra.Command, []string) (err error) {
			return runClear(d.out)
		},
	}
}

func runClear(out *output.Printer) (err error) {
	const homeAndErase = "\x1b[H\x1b[2J"
	if out.Terminal && !output.DumbTerminal() {
		_, err = io.WriteString(out, homeAndErase)
	}
	return err
}

func newExit() *cobra.Command {
	return &cobra.Command{
		Use:     "exit [CODE]",
		Aliases: []string{"quit"},
		Short:   "Leave the prompt, or end a script",
		Example: "  exit",
		Args:    takes(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return shell.Exit(0)
			}
			code, err := strconv.ParseUint(args[0], 10, 8)
			if err != nil {
				return usagef("the exit code must be from 0 to 255")
			}
			return shell.Exit(code)
		},
	}
}
