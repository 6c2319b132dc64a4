package cli

import (
	"io"

	"unique-cli/internal/cli/browse"
	"unique-cli/internal/cli/output"
)

// screen is what browse and the reader need to take over the terminal.
type screen struct {
	streams                             Streams
	console                             *output.Console
	stdinIsScript, hasColour, isVerbose bool
}

// fullScreen gives the terminal to draw on. release is nil if nobody is there to press keys.
// Standard input must be that terminal, unless it holds a list of files.
func (s *screen) fullScreen(stdinIsList bool) (terminal browse.Terminal, release func()) {
	hasKeys := isTerminal(s.streams.In)
	if (!hasKeys && (!stdinIsList || s.stdinIsScript)) || output.DumbTerminal() {
		return terminal, nil
	}
	terminal = browse.Terminal{Keys: s.streams.In, Console: s.console}
	for _, stream := range []io.Writer{s.streams.Err, s.streams.Out} {
		if isTerminal(stream) {
			terminal.Screen = stream
		}
	}
	if hasKeys && terminal.Screen != nil {
		return terminal, func() {}
	}
	keys, screen, err := browse.OpenTerminal()
	if err != nil {
		return terminal, nil
	}
	if !hasKeys {
		terminal.Keys = keys
	}
	if terminal.Screen == nil {
		terminal.Screen = screen
	}
	return terminal, func() {
		_ = keys.Close()
		_ = screen.Close()
	}
}
