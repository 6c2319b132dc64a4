package cli

import (
	"fmt"
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/help"
)

// NewRoot gives the command tree, for generating the reference from.
func NewRoot() *cobra.Command { return (&call{app: &app{version: "dev"}}).newRoot() }

func (c *call) newRoot() *cobra.Command {
	var options shellOptions
	c.deps.src = c.keeper.NewOpener(&c.sourceFlags)
	root := &cobra.Command{
		Use:   "unique-cli",
		Short: "Search and browse a Unique AI knowledge base like a file system",
		Long: `Search and browse a Unique AI knowledge base like a file system.

With no command it opens a prompt, or runs standard input as a script.
It finds the server in UNIQUE_API_BASE, UNIQUE_API_KEY, UNIQUE_APP_ID,
UNIQUE_USER_ID and UNIQUE_COMPANY_ID. --demo and --local need no account.

This is an independent client. It has not been run against the live service:
'unique-cli doctor' tries what it assumes on yours.`,
		Example: `  unique-cli --demo search "budget" -f /Finance -m year=2025
  unique-cli --demo find -w 'updated > <T-7>' --sort updated
  unique-cli --demo -c 'grep -l -i firnwolke; tree --in %*'
  unique-cli --local ~/Documents browse
  unique-cli --env-file work.env profile save work`,
		Annotations: annotate(help.MainFlags("demo local env-file output"),
			help.MainCommands("search find grep browse ls tree read meta download upload sync doctor")),
		Version:           c.version,
		Args:              help.NoSubcommand,
		SilenceErrors:     true,
		SilenceUsage:      true,
		DisableAutoGenTag: true,
		PersistentPreRunE: c.begin,
		RunE:              func(cmd *cobra.Command, _ []string) error { return c.runShell(cmd, options) },
	}
	root.SetOut(c.stdout)
	root.SetErr(c.streams.Err)
	root.SetFlagErrorFunc(help.BlameUnknownCommand)
	root.SetVersionTemplate("unique-cli {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version")
	root.Flags().StringVarP(&options.script, "command", "c", "", "run `LINES` as at the prompt, then exit")
	root.Flags().BoolVar(&options.keepGoing, "keep-going", false, "in a script, go on after a failure")
	c.addGlobalFlags(root.PersistentFlags())
	addCommands(root, &c.deps)
	c.addHelp(root)
	return root
}

func addCommands(root *cobra.Command, d *deps) {
	group := func(id, title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: id, Title: title})
		for _, command := range commands {
			command.GroupID = id
		}
		root.AddCommand(commands...)
	}
	group("search", "Search:", newSearch(d), newFind(d), newGrep(d))
	group("browse", "Browse:", newBrowse(d), newLs(d), newTree(d), newDu(d), newCd(d), newPwd(d), newRead(d), newCat(d), newOpen(d))
	group("details", "Metadata and details:", newMeta(d), newStat(d), newStatus(d), newFilter(d))
	group("change", "Transfer and change:", newUpload(d), newDownload(d), newSync(d), newMkdir(d), newRmdir(d), newMvdir(d), newMv(d), newRm(d),
		newVersions(d), newRestoreVersion(d), newReingest(d))
	group("chat", "Answers, messages and webhooks:", newAsk(d), newComplete(d), newModels(d), newMessage(d), newWebhook(d))
	group("agent", "In an agent's workspace:", newUploadedSearch(d), newCite(d))
	group("setup", "Set up:", newDoctor(d), newProfile(d), newCache(d), newDemo(d), newServe(d), newMCPServer(d))
	group("prompt", "At the prompt:", newHistory(d), newClear(d), newExit())
	root.AddCommand(vendorCommands()...)
	root.SetCompletionCommandGroupID("setup")
}

// addCompletionCommand makes Cobra's own command as strict as ours.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	if cmd, _, _ := root.Find([]string{"completion"}); cmd != root {
		cmd.Args, cmd.RunE = help.NoSubcommand, needsSubcommand
	}
}

func needsSubcommand(cmd *cobra.Command, _ []string) error {
	return usagef("%s needs a subcommand: %s", cmd.Name(), strings.Join(help.Subcommands(cmd), ", "))
}

// parent makes a command that only holds others.
func parent(use, short string, children ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: help.NoSubcommand, RunE: needsSubcommand}
	cmd.AddCommand(children...)
	return cmd
}

// takes checks the number of arguments. A most of -1 means any number.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		usage := strings.TrimPrefix(cmd.Parent().CommandPath()+" "+cmd.Use, "unique-cli ")
		switch {
		case len(args) < least:
			return fmt.Errorf("an argument is missing: %s", usage)
		case most >= 0 && len(args) > most:
			return fmt.Errorf("too many arguments (a name with spaces needs quotes): %s", usage)
		}
		return nil
	}
}

const pagedKey = "paged"

// paged marks a command whose long output goes through $PAGER.
func paged() map[string]string { return map[string]string{pagedKey: "yes"} }

// annotate gathers what a command tells the shared machinery, such as the help and the completion.
func annotate(annotations ...map[string]string) map[string]string {
	all := map[string]string{}
	for _, some := range annotations {
		maps.Copy(all, some)
	}
	return all
}

// repeatedFlag stands in for pflag's string array where many commands have the flag.
// That one sets up a CSV writer to print its default, which was 5% of every start.
type repeatedFlag []string

func (f *repeatedFlag) String() string { return strings.Join(*f, ",") }

// Type tells Cobra's completion to offer the flag again.
func (f *repeatedFlag) Type() string { return "stringArray" }

func (f *repeatedFlag) Set(value string) error {
	*f = append(*f, value)
	return nil
}

// GetSlice lets noEmptyValue see each value.
func (f *repeatedFlag) GetSlice() []string { return *f }
