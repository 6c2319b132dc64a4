package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/config"
	"unique-cli/internal/shell"
)

// globals are the flags of every command.
type globals struct {
	sourceFlags source.Flags
	formatFlags
	color, maxRate        string
	null, logging, dryRun bool
}

func (c *call) addGlobalFlags(flags *pflag.FlagSet) {
	start := globals{sourceFlags: source.Flags{Timeout: api.DefaultTimeout}, color: "auto"}
	if c.outer != nil {
		start = *c.outer
	}
	c.sourceFlags = start.sourceFlags
	c.sourceFlags.AddTo(flags)
	durationFlag(flags, &c.sourceFlags.Timeout, "timeout", start.sourceFlags.Timeout, "give up on a request after this `TIME`")
	flags.StringVar(&c.maxRate, "max-rate", start.maxRate, "send at most `N` requests a minute; 0 is no limit")
	c.addFormatFlags(flags, start.formatFlags)
	flags.BoolVarP(&c.null, "null", "0", start.null, "end paths and ids with NUL, in output and in targets read with -")
	flags.StringVar(&c.color, "color", start.color, "`WHEN` to use colour: auto, always or never")
	flags.BoolVarP(&c.logging, "verbose", "v", start.logging, "log each request on standard error, without secrets")
	flags.BoolVar(&c.dryRun, "dry-run", start.dryRun, "show what a command would change, and change nothing")
}

// begin checks what every command line must meet, and sets up the output.
func (c *call) begin(cmd *cobra.Command, args []string) error {
	if complete.IsRequest(cmd.Name()) {
		return nil
	}
	if err := cmp.Or(noEmptyValue(cmd, args), c.checkSource(cmd)); err != nil {
		return err
	}
	if err := oneOf("--color", &c.color, "auto", "always", "never"); err != nil {
		return err
	}
	if !config.IsRate(c.maxRate) {
		return usagef("--max-rate must be %s, not %.40q", config.RateForm, c.maxRate)
	}
	if err := c.settleFormat(cmd, args); err != nil {
		return err
	}
	c.began = true
	c.deps.src.Offline, _ = cmd.Flags().GetBool("offline") // false for a command without it
	c.keeper.Begin(c.logging, c.maxRate)
	c.console.Begin(strings.TrimPrefix(cmd.CommandPath(), "unique-cli "), c.color)
	if quiet, _ := cmd.Flags().GetBool("quiet"); quiet { // false for a command without it
		c.console.Quiet()
	}
	terminal := isTerminal(c.stdout)
	width, height := screenSize(c.stdout)
	c.fillDeps(output.NewPrinter(c.stdout, c.console, output.Options{
		Format: output.Format(c.format), Null: c.null, Terminal: terminal, Palette: output.NewPalette(c.color, terminal),
		FormatChosen: c.formatChosen, Width: width, Height: height, Numbered: terminal && c.prompt != nil,
	}))
	paged := terminal && !output.DumbTerminal() && cmd.Annotations[pagedKey] != ""
	if pager := strings.TrimSpace(os.Getenv("PAGER")); pager != "" && paged {
		c.deps.out.UsePager(output.Pager{Width: width, Height: height, Show: func(text io.Reader) error {
			return shell.Page(pager, text, c.stdout, c.streams.Err)
		}})
	}
	return c.deps.src.LoadScope()
}

// noEmptyValue keeps an unset shell variable from selecting everything.
func noEmptyValue(cmd *cobra.Command, args []string) (err error) {
	blank := func(value string) bool { return strings.TrimSpace(value) == "" }
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(interface{ GetSlice() []string }); ok {
			values = list.GetSlice()
		}
		if slices.ContainsFunc(values, blank) && flag.Name != "command" {
			err = fmt.Errorf("--%s has an empty value; is a shell variable unset?", flag.Name)
		}
	})
	if slices.ContainsFunc(args, blank) {
		err = errors.New("an argument is empty; is a shell variable unset?")
	}
	return err
}

func (c *call) checkSource(cmd *cobra.Command) error {
	if c.outer != nil && c.sourceFlags != c.outer.sourceFlags {
		return errors.New("--demo, --local, --profile, --env-file, --ca-file, --convert, --encoding and --timeout are set when the shell starts, and cannot change inside it")
	}
	return c.sourceFlags.Check(cmd.Name() == "serve" || cmd.Flags().Changed("unindexed"))
}

// oneOf checks a flag's value against the options, ignoring case, and replaces it with the option's spelling.
func oneOf(flag string, value *string, options ...string) error {
	for _, option := range options {
		if strings.EqualFold(strings.ReplaceAll(*value, "-", "_"), option) {
			*value = option
			return nil
		}
	}
	return usagef("%s must be one of %s, not %.40q", flag, strings.Join(options, ", "), *value)
}

// atLeast checks a number, if its flag was given.
func atLeast(cmd *cobra.Command, flag string, value, least int) error {
	if cmd.Flags().Changed(flag) && value < least {
		return usagef("--%s must be at least %d, not %d", flag, least, value)
	}
	return nil
}

func checkScore(score float64) error {
	if score >= 0 && score <= 1 {
		return nil
	}
	return usagef("--min-score must be from 0 to 1, not %v", score)
}

// required checks that flags were given.
func required(cmd *cobra.Command, flags ...string) error {
	for _, flag := range flags {
		if !cmd.Flags().Changed(flag) {
			return usagef("--%s is required", flag)
		}
	}
	return nil
}

// seconds is a duration flag that also takes a bare number of seconds.
type seconds time.Duration

func (s *seconds) String() string { return time.Duration(*s).String() }
func (s *seconds) Type() string   { return "duration" }

func (s *seconds) Set(text string) error {
	d, err := config.ParseTime(text)
	*s = seconds(d)
	return err
}

func durationFlag(flags *pflag.FlagSet, target *time.Duration, name string, initial time.Duration, usage string) {
	*target = initial
	flags.Var((*seconds)(target), name, usage)
}
