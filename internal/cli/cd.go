package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
)

func newCd(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:   "cd [FOLDER]",
		Short: "Change the current folder",
		Long: `Change the current folder, for the rest of a prompt or a script.

Without a folder it goes to /, and with - to the folder before. A name with spaces needs no quotes.
As a single command it only checks the folder and prints its path.`,
		Example: `  unique-cli -c 'cd /Finance/2025; ls'
  unique-cli -c 'search lease; cd %1; pwd'`,
		Args:        takesOneName(0),
		Annotations: annotate(complete.Arguments(complete.Folder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runCd(cmd, d.src, d.in, d.out, d.mode, args)
		},
	}
}

func runCd(cmd *cobra.Command, src *source.Opener, in *input, out *output.Printer, mode mode, args []string) error {
	k, err := src.Open(cmd.Context())
	if err != nil {
		return err
	}
	target := "/"
	if len(args) > 0 {
		target = asOneName(args)[0]
	}
	err = k.Cd(cmd.Context(), in.parseTarget(target))
	if src.Session().Store != nil {
		k.Catalog.SuggestByCrawl(cmd.Context(), err)
	}
	if err != nil || mode != singleCommand {
		return explainOneName(cmd, args, err)
	}
	return showCwd(out, k)
}

func newPwd(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "pwd",
		Short:   "Print the current folder",
		Example: "  unique-cli -c 'cd /Finance; pwd'",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runPwd(cmd.Context(), d.src, d.out)
		},
	}
}

func runPwd(ctx context.Context, src *source.Opener, out *output.Printer) error {
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	return showCwd(out, k)
}

func showCwd(out *output.Printer, k *kb.KB) error {
	return out.PathList(slices.Values([]entry.Entry{{Folder: k.Place.Cwd}}))
}
