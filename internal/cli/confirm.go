package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"unique-cli/internal/cli/output"
)

func (ch *changer) confirm(ctx context.Context, yes bool) (err error) {
	const question = "Go ahead? [y/N] "
	var answer string
	switch {
	case yes:
		return nil
	case ch.in.mode == atPrompt:
		answer, err = ch.prompt.Ask(ctx, question)
	case isTerminal(ch.streams.In):
		fmt.Fprint(ch.streams.Err, question)
		answer, err = bufio.NewReader(interruptibleReader{ctx, ch.streams.In}).ReadString('\n')
	default:
		return usagef("nothing was changed: there is no terminal to ask on, so add --yes, or --dry-run to see it all")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	answer = strings.ToLower(strings.TrimSpace(answer))
	if answer != "y" && answer != "yes" {
		return errors.New("nothing was changed")
	}
	return nil
}

// asksAtPrompt is for the questions that only our own prompt asks. Single commands
// and scripts have never asked them, and programs depend on that.
func (ch *changer) asksAtPrompt(yes bool) bool { return ch.in.mode == atPrompt && !ch.dryRun && !yes }

// showSome lists the first lines on standard error, and counts the rest.
func showSome(out *output.Printer, lines []string, most int) {
	for _, line := range lines[:min(len(lines), most)] {
		out.Notef("  %s", line)
	}
	if len(lines) > most {
		out.Notef("  and %d more", len(lines)-most)
	}
}
