package cli

import (
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
)

// deps is all that a command can be handed. It is filled once the flags have been parsed.
// Only the constructors of the commands see it: each passes its run function just the parts that it needs.
type deps struct {
	src     *source.Opener
	in      *input
	pick    *picker
	changes *changer
	screen  *screen
	out     *output.Printer
	console *output.Console
	streams Streams
	mode    mode
	// These are the global flags that some commands look at themselves.
	dryRun, verbose  bool
	maxRate, version string
}

// mode says where a command line comes from.
type mode int

const (
	singleCommand mode = iota
	// inScript is also the lines of -c.
	inScript
	atPrompt
)

func (a *app) mode() mode {
	switch {
	case a.prompt != nil:
		return atPrompt
	case a.outer != nil:
		return inScript
	}
	return singleCommand
}

func (c *call) fillDeps(out *output.Printer) {
	src := c.deps.src
	in := &input{stdin: c.streams.In, mode: c.mode(), isScript: c.stdinIsScript, null: c.null, escaped: c.escaped}
	c.deps = deps{
		src: src, in: in, out: out, console: c.console, streams: c.streams, mode: in.mode,
		dryRun: c.dryRun, verbose: c.logging, maxRate: c.maxRate, version: c.version,
		pick:    &picker{src: src, in: in, out: out},
		changes: &changer{src: src, in: in, out: out, console: c.console, streams: c.streams, prompt: c.prompt, dryRun: c.dryRun},
		screen: &screen{
			streams: c.streams, console: c.console, stdinIsScript: c.stdinIsScript,
			hasColour: bool(output.NewPalette(c.color, true)), isVerbose: c.logging,
		},
	}
}
